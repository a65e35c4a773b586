"""How likely a change is to be what the author meant. Costs are negative logarithms."""

import itertools
import math
from collections import Counter
from collections.abc import Container, Iterator
from functools import cache
from typing import NamedTuple

from cfg_ls.features.rules import FeatureRule, bare, with_features
from cfg_ls.grammar.grammar import Grammar
from cfg_ls.grammar.rules import Rule, Symbol, Word
from cfg_ls.splice import splice_between
from cfg_ls.suite.spelling import Speller

USELESS = 3.0
"""About one rule in twenty goes untested in a careful suite."""


class Change(NamedTuple):
    removed: tuple[Rule, ...]
    added: tuple[Rule, ...]


class Likelihood:
    """A grammar is unlikely for each odd rule, and for each rule that no test needs."""

    def __init__(self, grammar: Grammar, needed: Container[Rule], tests: int) -> None:
        self._undefined: set[Symbol] = set(grammar.undefined)
        self._loose_ends = self._undefined.union(grammar.unreachable)
        self._oddity = cache(Oddity(grammar).of)
        self._needed = needed
        self._categories = len(grammar.rules_of)
        self._words = len(grammar.words)
        sizes = Counter(rule.is_lexical for rule in grammar.rules)
        unused = Counter(rule.is_lexical for rule in grammar.rules if rule not in needed)
        # With few tests the grammar is still growing, and more likely lacks a rule.
        self._maturity = min(1, tests / (sizes[False] + 1))
        # The more rules the tests use, the more it says against one that they do not.
        self._suspicion = {
            kind: min(USELESS, math.log(size / (unused[kind] or 1))) for kind, size in sizes.items()
        }

    def cost(self, change: Change) -> float:
        if not change.removed:
            return self._novelty(bare(change.added[0]))
        old = bare(change.removed[0])
        cost = USELESS if change.removed[0] in self._needed else -self._suspicion[old.is_lexical]
        if not change.added:
            return cost
        new = bare(change.added[0])
        if old == new:
            return _cost_of_features(
                with_features(change.removed[0]), with_features(change.added[0])
            )
        if old.rhs == new.rhs and old.is_lexical:
            return cost + self._slip(old, new)
        relief = self._oddity(old) / 2 * self._maturity - USELESS * (1 - self._maturity)
        relief += 2 * USELESS * len(self._undefined.intersection(old.rhs).difference(new.rhs))
        return cost + self._slip(old, new) + self._novelty(new, old) - relief

    def _novelty(self, rule: Rule, replaced: Rule | None = None) -> float:
        """A category without a rule, or without a use, is waiting for one."""
        loose_ends = self._loose_ends & {rule.lhs, *rule.rhs}
        return self._oddity(rule, replaced) - 2 * USELESS * len(loose_ends)

    def _slip(self, old: Rule, new: Rule) -> float:
        """Dropping or swapping is one slip of a few. A stray symbol is one of many."""
        before, after = Counter((old.lhs, *old.rhs)), Counter((new.lhs, *new.rhs))
        stray, meant = next(iter(before - after), None), next(iter(after - before), None)
        if (
            isinstance(stray, Word)
            and isinstance(meant, Word)
            and Speller([stray.text]).near(meant.text)
        ):
            return 0.0
        is_mixed = stray and meant and isinstance(stray, Word) != isinstance(meant, Word)
        choices = self._words * self._categories if isinstance(stray, Word) else self._categories
        return math.log(choices + 1) * (bool(stray) + bool(is_mixed))


def _cost_of_features(old: FeatureRule, new: FeatureRule) -> float:
    """The change with fewer keys to press undoes the likelier slip. No variable stands alone."""
    start, old_end, new_end = splice_between(str(old), str(new))
    stranded = len(new.lone_variables) - len(old.lone_variables)
    return (math.log(max(old_end, new_end) - start + 1) + USELESS * stranded) / 2


class Oddity:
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
        self._written = set(grammar.rules)
        self._entries = Counter(r.lhs for r in grammar.rules if r.is_lexical and len(r.rhs) == 1)

    def of(self, rule: Rule, replaced: Rule | None = None) -> float:
        pairs, leading, has_phrases = self._within(rule.lhs)
        if len(rule.rhs) == 1 and isinstance(word := rule.rhs[0], Word):
            # Every lexicon lacks words, and a category that has many takes one more most readily.
            listed = self._entries[rule.lhs]
            if listed and word.text not in self._grammar.words:
                return math.log(len(self._grammar.words) / listed)
        # A rule is no evidence for itself.
        cost, own = 0.0, int(rule in self._written)
        for pair in _pairs(rule):
            first, second = pair
            chance = (self._following[second] - own + 1) / self._total
            chance = (self._anywhere[pair] - own + 3 * chance) / (self._leading[first] - own + 3)
            cost -= math.log((pairs[pair] - own + 2 * chance) / (leading[first] - own + 2))
        # The only rule of a category shows no habit that its replacement could break.
        is_alone = self._grammar.rules_of.get(rule.lhs) == [replaced]
        opens_anew = not rule.rhs or not (is_alone or (None, rule.rhs[0]) in pairs)
        habits = (
            len(rule.rhs) > 1
            and any(s not in self._seen_in_company and not self._is_own(s, rule) for s in rule.rhs),
            not has_phrases and not (rule.is_lexical and len(rule.rhs) == 1),
            # A first adjunct is a smaller step than any other new way to begin, but a step.
            opens_anew * (0.3 if _is_adjunction(rule) else 1),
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


def _is_adjunction(rule: Rule) -> bool:
    return len(rule.rhs) > 1 and rule.rhs[0] == rule.lhs


def _pairs(rule: Rule) -> Iterator[tuple[Symbol | None, Symbol | None]]:
    return itertools.pairwise((None, *rule.rhs, None))
