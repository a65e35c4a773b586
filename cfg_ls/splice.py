"""The one stretch in which two versions of a sequence differ."""

from collections.abc import Sequence
from typing import NamedTuple

_STRIDES = (512, 64, 8, 1)


class Splice(NamedTuple):
    start: int
    old_end: int
    new_end: int


def splice_between(old: Sequence[object], new: Sequence[object]) -> Splice:
    """Comparing slices keeps the loops in C."""
    start, old_end, new_end = 0, len(old), len(new)
    for n in _STRIDES:
        while (
            start + n <= min(old_end, new_end) and old[start : start + n] == new[start : start + n]
        ):
            start += n
    for n in _STRIDES:
        while start + n <= min(old_end, new_end) and (
            old[old_end - n : old_end] == new[new_end - n : new_end]
        ):
            old_end, new_end = old_end - n, new_end - n
    return Splice(start, old_end, new_end)
