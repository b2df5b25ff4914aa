"""Methods that misbehave, for the fuzzer to run in processes of their own. It imports no solver, so it loads fast."""

import os
import signal
import sys
import time

from tests import oracle

not_a_function = 3


def right(instance):
    print("chatter on both streams")
    print("must not disturb the fuzzer", file=sys.stderr)
    assert sys.stdin.read() == ""
    assert "z3" not in sys.modules
    return oracle.has_plan(instance.to_dict(), instance.target)


def raises(instance):
    return {}["missing"] if len(instance.commodities) > 2 else right(instance)


def dies(instance):
    if len(instance.commodities) > 1:
        os.kill(os.getpid(), signal.SIGKILL)
    return right(instance)


def hangs(instance):
    with open(os.environ["FUZZ_PID_FILE"], "a") as file:
        print(os.getpid(), file=file)
    time.sleep(600)
