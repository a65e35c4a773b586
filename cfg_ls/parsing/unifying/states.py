"""A feature grammar, compiled into a context-free one as far as sentences need it.

A sign is a category with its values, and a state is a partly matched rule with the bindings that
it still needs. Both exist once, and what a state makes of a sign is worked out once.
"""

import math
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache

from cfg_ls.features.inert import Slot, inert_slots
from cfg_ls.features.rules import Category, FeatureGrammar, FeatureRule, RuleLimitError
from cfg_ls.features.unification import Freezer, Scope, Unifier, thaw_frame
from cfg_ls.features.values import GAP, Frame, Path, Structure, Value, Variable
from cfg_ls.grammar.graphs import components
from cfg_ls.grammar.rules import Symbol, Word
from cfg_ls.limits import LimitError

_BITS_PER_PATH = 32
_ANY_GAP = "gap"


class Sign:
    __slots__ = ("cost", "frame", "has", "name", "openings", "values")

    def __init__(self, name: Symbol, frame: Frame, cost: int, has: int) -> None:
        self.name = name
        self.frame = frame
        self.values = dict(frame.features)
        self.cost = cost
        """Of the clashes inside it."""
        self.has = has
        self.openings: list[State] | None = None


class Twins:
    """Rules that can come out the same, and must then count once. Nearly all are alone."""

    def __init__(self, rules: list[FeatureRule], order: int, inert: Container[Slot]) -> None:
        self.rules = rules
        self.order = order
        self.lhs, self.rhs = rules[0].bare
        self.active = [_restricted(rule, inert, False) for rule in rules]
        self.rest = [_restricted(rule, inert, True) for rule in rules] if rules[1:] else []
        self.needed = cache(self._needed)

    def _needed(self, index: int, dot: int) -> list[str]:
        rule = self.active[index]
        later = (rule.mother, *rule.daughters[0 if self.rest else dot :])
        return list({name: None for c in later if isinstance(c, Category) for name in c.variables})


class State:
    __slots__ = ("bindings", "cost", "dot", "forbids", "moves", "next", "results", "twins")

    def __init__(
        self, twins: Twins, dot: int, bindings: tuple[Frame | None, ...], cost: int
    ) -> None:
        self.twins = twins
        self.dot = dot
        self.bindings = bindings
        """For each of the rules; None for one that has failed."""
        self.cost = cost
        self.next = twins.rhs[dot] if dot < len(twins.rhs) else None
        self.forbids = 0
        self.moves: dict[Sign, State | None] = {}
        self.results: tuple[tuple[Sign, FeatureRule], ...] = ()


class QuickCheck:
    """A bit for each atom at each path, so that one & rejects most pairs that cannot unify.

    After Kiefer, Krieger, Carroll and Malouf, "A bag of useful techniques for efficient and robust
    parsing" (1999). Atoms may share a bit, which only lets more pairs through.
    """

    def __init__(self) -> None:
        self._paths: dict[Path, tuple[int, dict[Value, int]]] = {}
        self._known: dict[tuple[Path, tuple[str, Value]], tuple[int, int]] = {}

    def bits(self, features: Iterable[tuple[str, Value]], above: Path = ()) -> tuple[int, int]:
        """Those of the atoms that are there, and those of all others at the same paths."""
        has = forbids = 0
        for pair in features:
            own = self._known.get((above, pair)) or self._learn(above, pair)
            has |= own[0]
            forbids |= own[1]
        return has, forbids

    def of_category(self, values: Mapping[str, Value]) -> tuple[int, int]:
        gap = values.get(GAP, False)
        known = [] if isinstance(gap, Variable) else [(_ANY_GAP, gap is not False)]
        return self.bits([*values.items(), *known])

    def _learn(self, above: Path, pair: tuple[str, Value]) -> tuple[int, int]:
        path, value, bits = (*above, pair[0]), pair[1], (0, 0)
        if isinstance(value, Structure):
            bits = self.bits(value, path)
        elif isinstance(value, str | int) and pair[0] != GAP:
            shift, atoms = self._paths.setdefault(path, (len(self._paths) * _BITS_PER_PATH, {}))
            bit = 1 << atoms.setdefault(value, len(atoms)) % _BITS_PER_PATH
            bits = (bit << shift, ((1 << _BITS_PER_PATH) - 1 ^ bit) << shift)
        self._known[above, pair] = bits
        return bits


class States:
    """With a tolerance, a sign may hold clashes that cost up to that much."""

    def __init__(self, grammar: FeatureGrammar, goal: Category, tolerance: int = 0) -> None:
        self.grammar = grammar
        self.tolerance = tolerance
        self.size = 0
        self._goal = goal
        self._check = QuickCheck()
        self._signs: dict[Hashable, Sign] = {}
        self._states: dict[Hashable, State] = {}
        self._groups: dict[Symbol | None, list[tuple[int, list[FeatureRule]]]] = defaultdict(list)
        self._firsts: dict[Symbol | None, list[State]] = {}
        order = {id(rule): number for number, rule in enumerate(grammar.full_rules)}
        groups = [*_twins(grammar.phrase_rules)]
        self._inert = inert_slots(
            grammar, goal, (r for group in groups if group[1:] for r in group)
        )
        groups += ([rule] for rule in grammar.full_rules if len(rule.categories) == 1)
        for group in groups:
            rhs = group[0].bare.rhs
            self._groups[rhs[0] if rhs else None].append((order[id(group[0])], group))

    def token(self, symbol: Symbol) -> Sign:
        """A word, or a category that stands for one with any features."""
        return self._sign(symbol, Frame(), 0)

    def beginning_with(self, symbol: Symbol | None) -> list[State]:
        """With None, the empty rules."""
        if symbol not in self._firsts:
            self._firsts[symbol] = [
                self._state(Twins(rules, order, self._inert), 0, [{} for _ in rules], 0)
                for order, rules in self._groups.get(symbol, ())
            ]
        return self._firsts[symbol]

    def openings(self, sign: Sign) -> list[State]:
        """The rules that may begin with the sign."""
        if sign.openings is None:
            room = self.tolerance - sign.cost
            firsts = self.beginning_with(sign.name)
            sign.openings = [s for s in firsts if (s.forbids & sign.has).bit_count() <= room]
        return sign.openings

    def root_cost(self, sign: Sign) -> int | None:
        """None if the sign is not what is wanted."""
        unifier = Unifier(self.tolerance - sign.cost)
        fits = sign.name == self._goal and unifier.match(
            self._goal.frame, {}, sign.frame, sign.values
        )
        return sign.cost + unifier.cost if fits else None

    def advance(self, state: State, sign: Sign) -> State | None:
        """Callers look in `state.moves` first."""
        twins, cost = state.twins, state.cost + sign.cost
        self.size += 1
        if cost + (state.forbids & sign.has).bit_count() > self.tolerance:
            state.moves[sign] = None
            return None
        scopes: list[Scope | None] = []
        costs = []
        for rule, bindings in zip(twins.active, state.bindings, strict=True):
            scope = None if bindings is None else thaw_frame(bindings, {})
            daughter, unifier = rule.daughters[state.dot], Unifier(self.tolerance - cost)
            fits = scope is not None and (
                isinstance(daughter, Word)
                or unifier.match(daughter.frame, scope, sign.frame, sign.values)
            )
            scopes.append(scope if fits else None)
            costs.append(unifier.cost if fits else math.inf)
        least = min(costs)
        scopes = [scope if own == least else None for scope, own in zip(scopes, costs, strict=True)]
        longer = (
            None
            if least == math.inf
            else self._state(twins, state.dot + 1, scopes, cost + int(least))
        )
        state.moves[sign] = longer
        return longer

    def _state(self, twins: Twins, dot: int, scopes: Sequence[Scope | None], cost: int) -> State:
        try:
            if dot == len(twins.rhs):
                return self._finished(twins, scopes, cost)
            bindings = tuple(
                None
                if scope is None
                else Freezer().frame({n: scope[n] for n in twins.needed(index, dot) if n in scope})
                for index, scope in enumerate(scopes)
            )
        except LimitError as error:
            raise RuleLimitError(twins.rules[0], error) from error
        key = (twins, dot, bindings, cost)
        if (state := self._states.get(key)) is None:
            state = State(twins, dot, bindings, cost)
            if not twins.rest and isinstance(wanted := twins.active[0].daughters[dot], Category):
                bound = dict(bindings[0].features) if bindings[0] else {}
                values = {
                    name: bound.get(value[0], value) if type(value) is Variable else value
                    for name, value in wanted.frame.features
                }
                state.forbids = self._check.of_category(values)[1]
            state = self._states.setdefault(key, state)
        return state

    def _finished(self, twins: Twins, scopes: Sequence[Scope | None], cost: int) -> State:
        results: dict[Hashable, tuple[Sign, FeatureRule]] = {}
        for index, scope in enumerate(scopes):
            if scope is not None:
                rule, freezer = twins.active[index], Freezer()
                mother = freezer.frame(thaw_frame(rule.mother.frame, scope))
                below = rule.categories[1:] if twins.rest else ()
                outcome = tuple(freezer.frame(thaw_frame(each.frame, scope)) for each in below)
                sign = self._sign(twins.lhs, mother, cost)
                identity = (sign, outcome, twins.rest[index]) if twins.rest else 0
                results.setdefault(identity, (sign, twins.rules[index]))
        state = State(twins, len(twins.rhs), (), cost)
        state.results = tuple(results.values())
        return self._states.setdefault((twins, state.results), state)

    def _sign(self, name: Symbol, frame: Frame, cost: int) -> Sign:
        key = (name, frame, cost)
        return self._signs.get(key) or self._signs.setdefault(
            key, Sign(name, frame, cost, self._check.of_category(dict(frame.features))[0])
        )


def _restricted(rule: FeatureRule, inert: Container[Slot], keeps_inert: bool) -> FeatureRule:
    if not inert and not keeps_inert:
        return rule

    def part(category: Category) -> Category:
        return category.only(lambda name: ((category, name) in inert) == keeps_inert)

    daughters = (each if isinstance(each, Word) else part(each) for each in rule.daughters)
    return FeatureRule(part(rule.mother), tuple(daughters))


def _twins(rules: Iterable[FeatureRule]) -> Iterator[list[FeatureRule]]:
    """Bindings add no feature to a category as written, and change no atom."""
    alike: dict[Hashable, list[FeatureRule]] = defaultdict(list)
    for rule in rules:
        alike[rule.bare, tuple(tuple(each.values) for each in rule.categories)].append(rule)
    for own in alike.values():
        links = {
            n: [m for m, other in enumerate(own) if m != n and _may_coincide(rule, other)]
            for n, rule in enumerate(own)
        }
        yield from ([own[n] for n in sorted(group)] for group in components(links))


def _may_coincide(first: FeatureRule, second: FeatureRule) -> bool:
    return all(
        mine == theirs or not (isinstance(mine, str | int) and isinstance(theirs, str | int))
        for one, other in zip(first.categories, second.categories, strict=True)
        for mine, theirs in zip(one.values.values(), other.values.values(), strict=True)
    )
