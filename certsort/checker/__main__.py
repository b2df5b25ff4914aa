"""python -m checker INSTANCE CERTIFICATE. Exit status: 0 settled, 1 rejected, 2 bad input, 3 not settled."""

import sys

from .certificate import check
from .instance import Instance
from .limits import BadInput, Rejected
from .reading import load


def main(arguments: list[str]) -> int:
    if len(arguments) != 2:
        print("usage:", __doc__, file=sys.stderr)
        return 2
    place = ""  # `load` names the file itself
    try:
        data, certificate = map(load, arguments)
        place = f"{arguments[0]}: "
        verdict = check(Instance.from_dict(data), certificate)
    except BadInput as error:
        print(f"error: {place}{error}", file=sys.stderr)
        return 2
    except Rejected as error:
        print(f"rejected: {arguments[1]}: {error}", file=sys.stderr)
        return 1
    print(f"verified {verdict}")
    return 3 if verdict.answer == "unknown" else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
