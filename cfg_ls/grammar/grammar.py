"""A grammar and the properties that follow from its rules, each computed once, on demand."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain
from operator import itemgetter

from cfg_ls.grammar.graphs import invert, loops, reach
from cfg_ls.grammar.rules import Rule, Symbol, Word


class Grammar:
    """An immutable context-free grammar. `start` and `rules` are public; the rest is internal."""

    def __init__(
        self,
        start: str,
        rules: Iterable[Rule],
        probabilities: Mapping[Rule, float] | None = None,
    ) -> None:
        self.start = start
        self.written_rules = tuple(rules)
        self.probabilities = probabilities

    def __repr__(self) -> str:
        return f"<Grammar with {len(self.rules)} rules, start {self.start}>"

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        """Each rule once, in the order of the file."""
        return tuple(dict.fromkeys(self.written_rules))

    @cached_property
    def full_rules(self) -> tuple[Rule, ...]:
        """With their features, in a grammar that has any."""
        return self.rules

    def with_rules(
        self, rules: Iterable[Rule], probabilities: Mapping[Rule, float] | None = None
    ) -> "Grammar":
        return Grammar(self.start, rules, probabilities)

    @cached_property
    def rules_of(self) -> dict[str, list[Rule]]:
        index = defaultdict(list)
        for rule in self.rules:
            index[rule[0]].append(rule)
        return dict(index)

    @cached_property
    def used_symbols(self) -> dict[Symbol, None]:
        """What stands on a right-hand side, in order of first use."""
        return dict.fromkeys(chain.from_iterable(map(_rhs, self.rules)))

    @cached_property
    def words(self) -> dict[str, Word]:
        return {symbol.text: symbol for symbol in self.used_symbols if isinstance(symbol, Word)}

    @cached_property
    def undefined(self) -> list[str]:
        defined = self.rules_of
        mentioned = {self.start: None} | self.used_symbols
        return [name for name in mentioned if name not in defined and isinstance(name, str)]

    @cached_property
    def categories_of(self) -> dict[str, list[str]]:
        """For each word, the categories that have a rule for that word alone."""
        index = defaultdict(list)
        for lhs, rhs in self.rules:
            if len(rhs) == 1 and isinstance(rhs[0], Word):
                index[rhs[0].text].append(lhs)
        return dict(index)

    @cached_property
    def preterminals(self) -> list[str]:
        lexical = set(chain.from_iterable(self.categories_of.values()))
        return [name for name in self.rules_of if name in lexical]

    @cached_property
    def children(self) -> dict[Symbol, dict[Symbol, None]]:
        """For each category, the symbols that its rules mention."""
        return {
            name: dict.fromkeys(chain.from_iterable(map(_rhs, rules)))
            for name, rules in self.rules_of.items()
        }

    @cached_property
    def reachable(self) -> frozenset[Symbol]:
        return frozenset(reach([self.start], self.children))

    @cached_property
    def nullable(self) -> set[Symbol]:
        if all(map(_rhs, self.rules)):
            return set()
        return _deriving(self.rules, set())

    @cached_property
    def productive(self) -> set[Symbol]:
        """The words, and the categories that derive some sentence."""
        return _deriving(self.rules, set(self.words.values()))

    @cached_property
    def unreachable(self) -> list[str]:
        reachable = self.reachable
        return [name for name in self.rules_of if name not in reachable]

    @cached_property
    def unproductive(self) -> list[str]:
        productive = self.productive
        return [name for name in self.rules_of if name not in productive]

    @cached_property
    def left_corners(self) -> dict[Symbol, dict[Symbol, None]]:
        """For each category, the symbols that can stand first in one of its rules."""
        return {name: self._corners_of(rules) for name, rules in self.rules_of.items()}

    @cached_property
    def left_corner_parents(self) -> dict[Symbol, list[Symbol]]:
        return invert(self.left_corners)

    @cached_property
    def left_recursive(self) -> dict[Symbol, frozenset[Symbol]]:
        return loops(self.left_corners)

    @cached_property
    def sole_children(self) -> dict[Symbol, dict[Symbol, None]]:
        """For each left-recursive category, the symbols that can cover all of its words."""
        longest = math.inf if self.nullable else 1
        return {
            name: {s: None for _, rhs in rules if len(rhs) <= longest for s in self.alone_in(rhs)}
            for name, rules in self.rules_of.items()
            if name in self.left_recursive
        }

    @cached_property
    def cyclic(self) -> dict[Symbol, frozenset[Symbol]]:
        return loops(self.sole_children)

    @cached_property
    def non_cnf_rules(self) -> frozenset[Rule]:
        return frozenset(rule for rule in self.rules if not rule.is_cnf)

    def _corners_of(self, rules: Iterable[Rule]) -> dict[Symbol, None]:
        if not self.nullable:
            return {rhs[0]: None for _, rhs in rules}
        return {symbol: None for _, rhs in rules for symbol in self.first_in(rhs)}

    def first_in(self, symbols: Sequence[Symbol]) -> Sequence[Symbol]:
        """The symbols that come first once those before them are empty."""
        for index, symbol in enumerate(symbols):
            if symbol not in self.nullable:
                return symbols[: index + 1]
        return symbols

    def alone_in(self, symbols: Sequence[Symbol]) -> Sequence[Symbol]:
        """The symbols that are left alone once all the others are empty."""
        nullable = self.nullable
        solid = [symbol for symbol in symbols if symbol not in nullable]
        if not solid:
            return symbols
        return solid if len(solid) == 1 else ()


_rhs = itemgetter(1)


def _deriving(rules: Sequence[Rule], known: set[Symbol]) -> set[Symbol]:
    """Adds to `known` each category that derives a sequence of known symbols."""
    # A rule sleeps on its first unknown symbol and resumes there, which keeps this linear.
    sleeping: dict[Symbol, list[tuple[str, Iterator[Symbol]]]] = defaultdict(list)
    for lhs, rhs in reversed(rules):
        if lhs in known:
            continue
        awake = [(lhs, iter(rhs))]
        while awake:
            name, rest = entry = awake.pop()
            if name in known:
                continue
            for symbol in rest:
                if symbol not in known:
                    sleeping[symbol].append(entry)
                    break
            else:
                known.add(name)
                awake += sleeping.pop(name, ())
    return known
