"""Counts the trees of an ordinary sentence straight from its chart, without making the forest."""

from collections.abc import Sequence
from typing import Any

from cfg_ls.grammar.rules import Symbol
from cfg_ls.parsing.recognizer import Column, Recognition
from cfg_ls.parsing.tries import Prefix

_MOST_PARTS = 5_000

_Known = dict[tuple[object, int, int], int]


def quick_count(chart: Recognition, start: str) -> int | None:
    """None for empty rules, cycles, and forests that are deep or large. `Forest` takes those."""
    try:
        return (
            None
            if chart.tables.nullable
            else _of_symbol(chart.columns, {}, start, 0, len(chart.tokens))
        )
    except RecursionError:
        return None


def _of_symbol(
    columns: Sequence[Column], known: _Known, symbol: Symbol, start: int, end: int
) -> int:
    """Passes straight down a chain of unit rules. A token is completed by no rule."""
    column = columns[end]
    prefixes = column.completed[symbol]
    while len(prefixes) == 1 and prefixes[0].left is None:
        prefixes = column.completed[symbol := prefixes[0].symbol]
    if not prefixes:
        return 1
    total = known.get(key := (symbol, start, end), 0)
    if not total:
        for prefix in prefixes:
            if column.items[prefix] >> start & 1:
                if prefix.left is None:
                    total += _of_symbol(columns, known, prefix.symbol, start, end)
                else:
                    total += _of_prefix(columns, known, prefix, start, end)
        known[key] = total
    return total


def _of_prefix(
    columns: Sequence[Column], known: _Known, prefix: Prefix, start: int, end: int
) -> int:
    total = known.get(key := (prefix, start, end), 0)
    if not total:
        if len(known) > _MOST_PARTS:
            raise RecursionError
        before: Any = prefix.parent
        of_left: Any = _of_prefix if prefix.left is before else _of_symbol
        middles = columns[end].found[prefix.symbol] >> start << start
        while middles:
            middle = middles.bit_length() - 1
            middles ^= 1 << middle
            if columns[middle].items.get(before, 0) >> start & 1:
                left = of_left(columns, known, prefix.left, start, middle)
                total += left * _of_symbol(columns, known, prefix.symbol, middle, end)
        known[key] = total
    return total
