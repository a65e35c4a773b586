"""Single rules that would make a failing sentence parse."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from cfg_ls import limits
from cfg_ls.grammar.grammar import Grammar
from cfg_ls.grammar.rules import Rule, Symbol, Word
from cfg_ls.limits import LimitError
from cfg_ls.suite.failure import Failure
from cfg_ls.suite.holes import Holes
from cfg_ls.suite.judging import Examiner
from cfg_ls.syntax.testlines import TestLine
from cfg_ls.work import Budget

_OFFERED = 3
_VERIFIED = 12
_COVERS_PER_HOLE = 40
_LONGEST_COVER = 3


class Repair(NamedTuple):
    rule: Rule
    breaks: TestLine | None
    """A passing test that the rule would make fail."""
    is_checked: bool
    """Whether there was time to run all the other tests with it."""


def find_repairs(
    examiner: Examiner, failure: Failure, test: TestLine, suite: Sequence[TestLine]
) -> list[Repair]:
    """Up to three, each verified. Those that break no test come first, then the likeliest."""
    grammar = examiner.grammar
    if failure.reading.unknown:
        return []
    budget = Budget("Looking for a repair", seconds=limits.REPAIR_SECONDS)
    candidates = _candidates(grammar, failure)
    oddity = _Oddity(grammar)
    likeliest = sorted(candidates, key=lambda rule: (not candidates[rule], oddity.of(rule)))
    # One more rule can only add trees, so a test that just wants a parse is safe.
    fragile = [t for t in suite if t != test and t.expected is not True and not t.labels]
    fragile.sort(key=lambda other: len(other.sentence))
    ranked: list[tuple[bool, bool, Repair]] = []
    for rule in likeliest[:_VERIFIED]:
        trial = examiner.with_rule(rule)
        verdict = trial.judge(test)
        if verdict.outcome.parses:
            repair = _against_the_suite(rule, examiner, trial, fragile, budget)
            ranked.append((repair.breaks is not None, not verdict.passed, repair))
            perfect = sum(entry[:2] == (False, False) for entry in ranked)
            if perfect == _OFFERED or (not repair.is_checked and len(ranked) >= _OFFERED):
                break
    return [entry[2] for entry in sorted(ranked, key=lambda entry: entry[:2])[:_OFFERED]]


def _against_the_suite(
    rule: Rule, before: Examiner, after: Examiner, tests: Sequence[TestLine], budget: Budget
) -> Repair:
    try:
        budget.check()
        for test in tests:
            budget.check()
            if before.judge(test).passed and not after.judge(test).passed:
                return Repair(rule, test, True)
    except LimitError:
        return Repair(rule, None, False)
    return Repair(rule, None, True)


def _candidates(grammar: Grammar, failure: Failure) -> dict[Rule, bool]:
    """Rules that fill a hole, and whether each is one edit away from an existing rule."""
    found = {Rule(failure.start, tuple(piece.symbol for piece in failure.pieces)): False}
    with suppress(LimitError):
        budget = Budget("Looking for a repair", seconds=limits.REPAIR_SECONDS / 2)
        holes = Holes(grammar, failure.chart, budget)
        for name, start, ends in holes.find(failure.start):
            for rule in grammar.rules_of.get(name, ()):
                found.update((Rule(name, rhs), True) for rhs in _edits(rule, holes, start, ends))
            lengths = range(1, _LONGEST_COVER + 1)
            covers = itertools.chain.from_iterable(holes.covers(start, ends, n) for n in lengths)
            for rhs in itertools.islice(covers, _COVERS_PER_HOLE):
                found.setdefault(Rule(name, rhs), False)
    return found


def _edits(rule: Rule, holes: Holes, start: int, ends: int) -> Iterator[tuple[Symbol, ...]]:
    """The rule with one symbol added, dropped or changed, or two swapped, so as to fit."""
    rhs = rule.rhs
    lefts, rights = holes.walk(rhs, start, ends)
    for at, left in enumerate(itertools.takewhile(bool, lefts)):
        if rights[at]:
            yield from ((*rhs[:at], new, *rhs[at:]) for new in holes.between(left, rights[at]))
        if at < len(rhs) and (right := rights[at + 1]):
            if left & right:
                yield (*rhs[:at], *rhs[at + 1 :])
            for new in holes.between(left, right):
                # Changing the only symbol leaves nothing of the rule, unless both are words.
                if len(rhs) > 1 or (isinstance(new, Word) and rule.is_lexical):
                    yield (*rhs[:at], new, *rhs[at + 1 :])
        if at + 1 < len(rhs) and rights[at + 2]:
            swapped = (*rhs[:at], rhs[at + 1], rhs[at], *rhs[at + 2 :])
            if holes.walk(swapped, start, ends)[0][-1] & ends:
                yield swapped


class _Oddity:
    """How unlike its category's other rules a rule is: a smoothed model of pairs of neighbours."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._anywhere = Counter(pair for rule in grammar.rules for pair in _pairs(rule))
        self._leading = Counter(first for first, _ in self._anywhere.elements())
        self._following = Counter(second for _, second in self._anywhere.elements())
        self._total = self._following.total() + len(grammar.rules_of) + 1
        self._seen_in_company = {s for _, rhs in grammar.rules if len(rhs) > 1 for s in rhs}
        self._seen_in_company |= grammar.rules_of.keys() - grammar.used_symbols.keys()
        self._within = cache(self._count_within)

    def of(self, rule: Rule) -> float:
        pairs, leading, has_phrases = self._within(rule.lhs)
        cost = 0.0
        for first, second in _pairs(rule):
            chance = (self._following[second] + 1) / self._total
            chance = (self._anywhere[first, second] + 3 * chance) / (self._leading[first] + 3)
            cost -= math.log((pairs[first, second] + 2 * chance) / (leading[first] + 2))
        habits = (
            len(rule.rhs) > 1
            and any(s not in self._seen_in_company and not self._is_own(s, rule) for s in rule.rhs),
            not has_phrases and not (rule.is_lexical and len(rule.rhs) == 1),
            not rule.rhs or (None, rule.rhs[0]) not in pairs,
            self._grammar.start in rule.rhs and self._grammar.start not in self._following,
        )
        return cost + 5 * sum(habits) + 2 * rule.is_lexical

    def _is_own(self, symbol: Symbol, rule: Rule) -> bool:
        return isinstance(symbol, str) and symbol in self._grammar.children.get(rule.lhs, ())

    def _count_within(
        self, name: str
    ) -> tuple[Counter[tuple[Symbol | None, Symbol | None]], Counter[Symbol | None], bool]:
        rules = self._grammar.rules_of.get(name, [])
        pairs = Counter(pair for rule in rules for pair in _pairs(rule))
        has_phrases = not rules or not all(rule.is_lexical for rule in rules)
        return pairs, Counter(first for first, _ in pairs.elements()), has_phrases


def _pairs(rule: Rule) -> Iterator[tuple[Symbol | None, Symbol | None]]:
    return itertools.pairwise((None, *rule.rhs, None))
