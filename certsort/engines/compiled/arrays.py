"""The arrays of the inner loops, and the little that those need beyond arithmetic. A loop takes no slice of one."""

from array import array
from typing import TypeAlias

Ints: TypeAlias = "array[int]"  # of 32 bits
Longs: TypeAlias = "array[int]"  # of 64 bits
Reals: TypeAlias = "array[float]"


def ints(size: int, fill: int = 0) -> Ints:
    return array("i", [fill]) * size


def longs(size: int, fill: int = 0) -> Longs:
    return array("q", [fill]) * size


def reals(size: int) -> Reals:
    return array("d", [0.0]) * size


def copy_ints(old: Ints, size: int) -> Ints:
    """A copy that is cut off, or filled up with zeros, to this size. So are the next two."""
    new = ints(size)
    for index in range(min(size, len(old))):
        new[index] = old[index]
    return new


def copy_longs(old: Longs, size: int) -> Longs:
    new = longs(size)
    for index in range(min(size, len(old))):
        new[index] = old[index]
    return new


def copy_reals(old: Reals, size: int) -> Reals:
    new = reals(size)
    for index in range(min(size, len(old))):
        new[index] = old[index]
    return new


def lowest(mask: int) -> int:
    """The place of the lowest bit that is set. Once compiled, it is one instruction."""
    return (mask & -mask).bit_length() - 1


def positive(number: float) -> float:
    """As max(number, 0), without a branch for the processor to guess."""
    return 0.5 * (number + abs(number))


def sort_down(items: Ints, key: Reals, begin: int, end: int) -> None:
    """Shellsort a range of the items, the greatest key first."""
    gap: int = 1
    while gap < (end - begin) // 3:
        gap = 3 * gap + 1
    while gap:
        for entry in range(begin + gap, end):
            item, place = items[entry], entry
            while place >= begin + gap and key[items[place - gap]] < key[item]:
                items[place] = items[place - gap]
                place -= gap
            items[place] = item
        gap //= 3


class Dice:
    """Lehmer's random number generator, which gives the same numbers compiled and in Python."""

    state: int

    def __init__(self, seed: int) -> None:
        self.state = seed * 7919 + 12345

    def below(self, bound: int) -> int:
        self.state = self.state * 48271 % 2147483647
        return self.state * bound >> 31


class Groups:
    """The numbers below `count`, grouped by their keys: those of key k stand from first[k] up to first[k + 1]."""

    first: Ints
    members: Ints

    def __init__(self, keys: Ints, count: int, groups: int) -> None:
        self.first, self.members = ints(groups + 2), ints(count)
        for member in range(count):
            self.first[keys[member] + 2] += 1
        for key in range(groups):
            self.first[key + 2] += self.first[key + 1]
        for member in range(count):
            self.members[self.first[keys[member] + 1]] = member
            self.first[keys[member] + 1] += 1
