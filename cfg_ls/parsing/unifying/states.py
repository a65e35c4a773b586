"""A feature grammar, compiled into a context-free one as far as sentences need it.

A sign is a category with its values, and a state is a partly matched rule with the bindings that
it still needs. Both exist once, and what a state makes of a sign is worked out once.
"""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter

from cfg_ls.features.inert import Slot, inert_slots
from cfg_ls.features.rules import Category, FeatureGrammar, FeatureRule, RuleLimitError
from cfg_ls.features.unification import Freezer, Scope, Unifier, thaw_frame
from cfg_ls.features.values import GAP, Frame, Path, Structure, Value, Variable
from cfg_ls.grammar.rules import Symbol, Word
from cfg_ls.limits import LimitError

_BITS_PER_PATH = 32
_ANY_GAP = "gap"
_ATOM = (str, int)


class Sign:
    __slots__ = ("cost", "frame", "has", "name", "openings", "values")

    def __init__(self, name: Symbol, frame: Frame, cost: int, check: "QuickCheck") -> None:
        self.name = name
        self.frame = frame
        self.values = dict(frame.features)
        self.cost = cost
        """Of the clashes inside it."""
        self.has = check.of_category(self.values)[0]
        self.openings: list[State] | None = None


class Twins:
    """Rules that can come out the same, and must then count once. Nearly all are alone."""

    __slots__ = ("_needed", "active", "lhs", "order", "rest", "rhs", "rules", "second_forbids")

    def __init__(self, rules: list[FeatureRule], order: int, inert: Container[Slot]) -> None:
        self.rules = rules
        self.order = order
        self.lhs, self.rhs = rules[0].bare
        self.active = [_restricted(rule, inert, False) for rule in rules] if inert else rules
        self.rest = [_restricted(rule, inert, True) for rule in rules] if rules[1:] else []
        self.second_forbids = 0
        """What the second daughter forbids, whatever the first has bound."""
        self._needed: dict[tuple[int, int], set[str]] = {}

    def needed(self, index: int, dot: int) -> set[str]:
        """The variables that still matter."""
        if (index, dot) not in self._needed:
            later = (
                self.active[index].mother,
                *self.active[index].daughters[0 if self.rest else dot :],
            )
            variables = (each.variables for each in later if isinstance(each, Category))
            self._needed[index, dot] = set().union(*variables)
        return self._needed[index, dot]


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
        self._known: dict[Path, dict[tuple[str, Value], tuple[int, int]]] = defaultdict(dict)
        self._daughters: dict[tuple[str, int], int] = {}

    def bits(self, features: Iterable[tuple[str, Value]], above: Path = ()) -> tuple[int, int]:
        """Those of the atoms that are there, and those of all others at the same paths."""
        has = forbids = 0
        known = self._known[above]
        for pair in features:
            own = known.get(pair) or self._learn(above, pair)
            has |= own[0]
            forbids |= own[1]
        return has, forbids

    def of_category(self, values: Mapping[str, Value]) -> tuple[int, int]:
        gap = values.get(GAP, False)
        known = [] if isinstance(gap, Variable) else [(_ANY_GAP, gap is not False)]
        return self.bits([*values.items(), *known])

    def forbidden_by(self, daughter: Category | Word) -> int:
        if isinstance(daughter, Word):
            return 0
        if (key := (daughter.text, len(daughter.frame.features))) not in self._daughters:
            self._daughters[key] = self.of_category(daughter.values)[1]
        return self._daughters[key]

    def _learn(self, above: Path, pair: tuple[str, Value]) -> tuple[int, int]:
        path, value, bits = (*above, pair[0]), pair[1], (0, 0)
        if isinstance(value, Structure):
            bits = self.bits(value, path)
        elif isinstance(value, str | int) and pair[0] != GAP:
            shift, atoms = self._paths.setdefault(path, (len(self._paths) * _BITS_PER_PATH, {}))
            bit = 1 << atoms.setdefault(value, len(atoms)) % _BITS_PER_PATH
            bits = (bit << shift, ((1 << _BITS_PER_PATH) - 1 ^ bit) << shift)
        self._known[above][pair] = bits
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
        self._rules: dict[Symbol | None, list[tuple[int, FeatureRule]]] = defaultdict(list)
        """By their first symbol, with their numbers."""
        for entry in enumerate(grammar.feature_rules):
            self._rules[entry[1][1][0] if entry[1][1] else None].append(entry)
        self._firsts: dict[Symbol | None, list[State]] = {}
        groups = _twins(enumerate(grammar.phrase_rules))
        twins = (rule for _, group in groups if group[1:] for rule in group)
        self._inert = inert_slots(grammar, goal, twins)

    def token(self, symbol: Symbol) -> Sign:
        """A word, or a category that stands for one with any features."""
        return self._sign(symbol, Frame(), 0)

    def beginning_with(self, symbol: Symbol | None) -> list[State]:
        """With None, the empty rules."""
        if symbol not in self._firsts:
            groups = sorted(_twins(self._rules.get(symbol, ())), key=itemgetter(0))
            self._firsts[symbol] = [self._first(Twins(own, n, self._inert)) for n, own in groups]
        return self._firsts[symbol]

    def _first(self, twins: Twins) -> State:
        if not twins.rhs:
            return self._state(twins, 0, [{} for _ in twins.rules], 0)
        state = State(twins, 0, (Frame(),) * len(twins.rules), 0)
        state.forbids = self._forbidden(twins, 0)
        twins.second_forbids = self._forbidden(twins, 1) if twins.rhs[1:] else 0
        return state

    def _forbidden(self, twins: Twins, dot: int) -> int:
        """What that daughter forbids in all of the rules."""
        bits = -1
        for rule in twins.active:
            bits &= self._check.forbidden_by(rule.daughters[dot])
        return bits

    def openings(self, sign: Sign) -> list[State]:
        """The rules that may begin with the sign."""
        if sign.openings is None:
            room = self.tolerance - sign.cost
            firsts = self.beginning_with(sign.name)
            has = sign.has
            if room:
                sign.openings = [s for s in firsts if (s.forbids & has).bit_count() <= room]
            else:
                sign.openings = [s for s in firsts if not s.forbids & has]
        return sign.openings

    def root_cost(self, sign: Sign) -> int | None:
        """None if the sign is not what is wanted."""
        unifier = Unifier(self.tolerance - sign.cost)
        fits = sign.name == self._goal and unifier.match(
            self._goal.pattern, {}, sign.frame, sign.values
        )
        return sign.cost + unifier.cost if fits else None

    def advance(self, state: State, sign: Sign) -> State | None:
        """Callers look in `state.moves` first."""
        twins, cost = state.twins, state.cost + sign.cost
        self.size += 1
        longer, least = None, self.tolerance - cost
        scopes: list[Scope | None] = [None] * len(twins.active)
        for index, bindings in enumerate(state.bindings):
            if bindings is None or (state.forbids & sign.has).bit_count() > least:
                continue
            scope, daughter = thaw_frame(bindings, {}), twins.active[index].daughters[state.dot]
            unifier = Unifier(least)
            if type(daughter) is not Category or unifier.match(
                daughter.pattern, scope, sign.frame, sign.values
            ):
                # Of twins, only those that fit best go on.
                if unifier.cost < least:
                    scopes, least = [None] * len(scopes), unifier.cost
                scopes[index] = scope
        if scopes.count(None) < len(scopes):
            longer = self._state(twins, state.dot + 1, scopes, cost + least)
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
            state.forbids = self._forbidden(twins, dot)
            if not twins.rest and isinstance(wanted := twins.active[0].daughters[dot], Category):
                bound = dict(bindings[0].features) if bindings[0] else {}
                others = wanted.pattern.others
                known = [
                    (n, bound[v[0]]) for n, v in others if type(v) is Variable and v[0] in bound
                ]
                state.forbids |= self._check.bits(known)[1]
            state = self._states.setdefault(key, state)
        return state

    def _finished(self, twins: Twins, scopes: Sequence[Scope | None], cost: int) -> State:
        results: dict[Hashable, tuple[Sign, FeatureRule]] = {}
        for index, scope in enumerate(scopes):
            if scope is not None:
                rule, freezer = twins.active[index], Freezer()
                mother = freezer.instance(rule.mother.pattern, scope)
                below = rule.categories[1:] if twins.rest else ()
                outcome = tuple(freezer.instance(each.pattern, scope) for each in below)
                sign = self._sign(twins.lhs, mother, cost)
                identity = (sign, outcome, twins.rest[index]) if twins.rest else 0
                results.setdefault(identity, (sign, twins.rules[index]))
        state = State(twins, len(twins.rhs), (), cost)
        state.results = tuple(results.values())
        return self._states.setdefault((twins, state.results), state)

    def _sign(self, name: Symbol, frame: Frame, cost: int) -> Sign:
        key = (name, frame, cost)
        return self._signs.get(key) or self._signs.setdefault(
            key, Sign(name, frame, cost, self._check)
        )


def _restricted(rule: FeatureRule, inert: Container[Slot], keeps_inert: bool) -> FeatureRule:

    def part(category: Category) -> Category:
        return category.only(lambda name: ((category, name) in inert) == keeps_inert)

    daughters = (each if isinstance(each, Word) else part(each) for each in rule.daughters)
    return FeatureRule(part(rule.mother), tuple(daughters))


def _twins(rules: Iterable[tuple[int, FeatureRule]]) -> Iterator[tuple[int, list[FeatureRule]]]:
    """Each group with its first number. Bindings add no feature to a rule, and change no atom."""
    alike: dict[Hashable, list[tuple[int, FeatureRule]]] = defaultdict(list)
    for entry in rules:
        rule = entry[1]
        alike[rule.bare, *[len(each.frame.features) for each in rule.categories]].append(entry)
    for own in alike.values():
        groups: list[tuple[int, list[FeatureRule]]] = []
        for number, rule in own:
            related = [g for g in groups if any(_may_coincide(rule, other) for other in g[1])]
            groups = [group for group in groups if all(group is not each for each in related)]
            members = [other for _, group in related for other in group]
            groups.append((min([number, *(first for first, _ in related)]), [*members, rule]))
        yield from groups


def _may_coincide(first: FeatureRule, second: FeatureRule) -> bool:
    for one, other in zip(first.categories, second.categories, strict=True):
        for mine, theirs in zip(one.frame.features, other.frame.features, strict=True):
            if mine != theirs and (
                mine[0] != theirs[0]
                or (isinstance(mine[1], _ATOM) and isinstance(theirs[1], _ATOM) and mine[0] != GAP)
            ):
                return False
    return True
