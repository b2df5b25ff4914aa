"""Tasks for the executor's tests, in a module that workers import quickly."""

import os
import signal
import time
from pathlib import Path


def square(number):
    return number * number


def act(order):
    """Leave a line with this process's id and its parent's in order["log"], then do as ordered."""
    if "log" in order:
        with open(order["log"], "a") as log:
            log.write(f"{order.get('value')} {os.getpid()} {os.getppid()}\n")
    while "until" in order and not Path(order["until"]).exists():
        time.sleep(0.02)
    if "crash" in order:
        os.kill(os.getpid(), signal.SIGKILL)
    if "raise" in order:
        raise ValueError(order["raise"])
    return order.get("value")


def least_target(data):
    import certsort

    return certsort.solve(data).upper


def act_in_child(order):
    from certsort.solving import workers

    return workers.call(act, order)
