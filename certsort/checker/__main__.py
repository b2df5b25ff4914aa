"""python -m checker INSTANCE CERTIFICATE. Exit status: 0 settled, 1 rejected, 2 bad input, 3 not settled."""

import gc
import sys
from contextlib import suppress

from .certificate import check
from .instance import Instance
from .limits import BadInput, Rejected
from .reading import load


def main(arguments: list[str]) -> tuple[int, str]:
    """The exit status, and the line to print."""
    if len(arguments) != 2:
        return 2, f"usage: {__doc__}"
    try:
        verdict = check(load(arguments[0], Instance.from_dict), load(arguments[1]))
    except BadInput as error:
        return 2, f"error: {error}"
    except Rejected as error:
        return 1, f"rejected: {arguments[1]}: {error}"
    except (MemoryError, SystemError, KeyboardInterrupt) as error:  # Python 3.13 may wrap the first in the second
        return 3, f"stopped: {type(error.__cause__ or error).__name__}"
    return 3 if verdict.answer == "unknown" else 0, f"verified {verdict}"


if __name__ == "__main__":
    gc.disable()  # nothing large becomes garbage in a cycle, and collections take a quarter of the time
    status, line = main(sys.argv[1:])
    with suppress(BrokenPipeError), open(1 if line.startswith("verified") else 2, "wb", closefd=False) as stream:
        stream.write(f"{line}\n".encode(errors="backslashreplace"))
    sys.exit(status)
