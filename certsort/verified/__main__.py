"""python -m certsort.verified: print the path of the verified checker, which is built first if need be."""

import sys

from certsort.checker import BadInput
from certsort.verified.building import program

if __name__ == "__main__":
    try:
        print(program())
    except BadInput as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
