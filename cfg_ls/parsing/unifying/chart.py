"""A left-corner chart parser over signs, filtered by what the bare categories allow."""

from collections import defaultdict
from collections.abc import Callable, Container, Sequence
from typing import Any

from cfg_ls.features.resolution import meaning_in, resolve, upward
from cfg_ls.features.rules import Category, FeatureRule, RuleLimitError
from cfg_ls.features.values import Value
from cfg_ls.grammar.rules import Rule, Symbol, Word
from cfg_ls.grammar.tree import Tree, nodes_of, rule_at
from cfg_ls.parsing.forest import Forest
from cfg_ls.parsing.nodes import Derivation, Lattice, Node
from cfg_ls.parsing.tables import Tables
from cfg_ls.parsing.unifying.states import Sign, State, States
from cfg_ls.work import Budget

_STEPS_PER_UNIFICATION = 20
_STEPS_PER_COMBINATION = 5
_TURNS_ROUND_A_LOOP = 100


class FeatureForest(Forest):
    goal: Category

    def tree(self, index: int) -> Tree:
        return resolve(super().tree(index), self.goal)

    def meaning(self, index: int) -> Value | None:
        """Quicker than the tree."""
        tree = super().tree(index)
        return meaning_in(upward(tree)[id(tree)].frame)


class FeatureChart:
    def __init__(
        self, states: States, backbone: Tables, lattice: Lattice, goal: Category, budget: Budget
    ) -> None:
        self._states = states
        self._goal = goal
        self._budget = budget
        self._size = len(lattice)
        self._ways: dict[Node, list[tuple[Node | None, Node | None, FeatureRule | None, int]]] = {}
        """The state before, the last child, and for a sign its rule with that rule's number."""
        self._waiting: list[dict[Symbol, list[Node]]] = []
        self._deferred: list[dict[Symbol, dict[State, list[Any]]]] = []
        """By the symbol of their second daughter: rules, with what could be their first."""
        self._allowed: list[set[Symbol]] = []
        self._roots: dict[Node, int] = {}
        self._turns: dict[Node, int] = {}
        self._most_turns = _TURNS_ROUND_A_LOOP + len(states.grammar.phrase_rules)
        arrivals: list[list[Node]] = [[] for _ in range(len(lattice) + 1)]
        for position, arcs in enumerate([*lattice, []]):
            for token, end in arcs:
                arrivals[end].append((states.token(token), position, end))
            lookahead = backbone.lookahead(*(token for token, _ in arcs))
            self._fill(position, arrivals[position], lookahead.symbols)
            budget.foresee(budget.spent * (len(lattice) - position) // (position + 1))
            awaited = [
                *self._waiting[position],
                *self._deferred[position],
                *[goal] * (position == 0),
            ]
            self._allowed.append(lookahead.predict(frozenset(awaited), backbone.corners))

    def forest(self) -> FeatureForest:
        """With a tolerance, of the trees whose clashes cost least."""
        root = (None, 0, self._size) if self._roots else None
        forest = FeatureForest(root, self._derivations, None, self._budget)
        forest.goal = self._goal
        return forest

    def _fill(self, end: int, tokens: list[Node], starters: Container[Symbol]) -> None:
        states, ways, nullable = self._states, self._ways, self._states.grammar.nullable
        self._waiting.append(defaultdict(list))
        self._deferred.append(defaultdict(dict))
        empty: dict[Symbol, list[Any]] = defaultdict(list)
        agenda: list[Any] = list(tokens)
        is_strict = not states.tolerance

        def enter(state: State, start: int, stop: int, before: Any, child: Any) -> None:
            for sign, rule in state.results or [(state, None)]:
                node = (sign, start, stop)
                if node not in ways:
                    ways[node] = []
                    self._count_turns(node, state, before, child)
                    if stop == end:
                        agenda.append(node)
                    elif state.next is not None:
                        self._waiting[stop][state.next].append(node)
                ways[node].append((before, child, rule, state.twins.order))

        def combine(state: State, start: int, before: Any, child: Any) -> None:
            sign = child[0]
            if sign in state.moves:
                longer = state.moves[sign]
            else:
                self._budget.spend(_STEPS_PER_UNIFICATION)
                longer = states.advance(state, sign)
            if longer:
                self._budget.spend(_STEPS_PER_COMBINATION)
                enter(longer, start, child[2], before, child)

        def can_go_on(state: State) -> bool:
            for symbol in state.twins.rhs[state.dot + 1 :]:
                if symbol in starters or symbol not in nullable:
                    return symbol in starters
            return True

        def extend(befores: Sequence[Any], child: Any) -> None:
            has = child[0].has * is_strict
            for before in befores:
                if not before[0].forbids & has and can_go_on(before[0]):
                    combine(before[0], before[1], before, child)

        def begin(state: State, child: Any) -> None:
            """Most rules never meet a second daughter, so unifying the first waits for one."""
            rhs, forbids = state.twins.rhs, state.twins.second_forbids * is_strict
            is_due = len(rhs) == 1
            for other in () if is_due else empty.get(rhs[1], ()):
                is_due = is_due or not forbids & other[0].has
            if is_due:
                combine(state, child[1], None, child)
            elif can_go_on(state):
                self._deferred[end][rhs[1]].setdefault(state, []).append(child)

        for state in states.beginning_with(None):
            enter(state, end, end, None, None)
        while agenda:
            label, start, _ = node = agenda.pop()
            if isinstance(label, State):
                assert label.next is not None
                self._waiting[end][label.next].append(node)
                for child in empty.get(label.next, ()):
                    extend([node], child)
                continue
            deferred, has = self._deferred[start].get(label.name, {}), label.has * is_strict
            for state in [each for each in deferred if not each.twins.second_forbids & has]:
                for child in deferred.pop(state):
                    combine(state, child[1], None, child)
            befores = self._waiting[start].get(label.name, ())
            self._budget.spend(1 + len(befores) + len(deferred))
            extend(befores, node)
            if start == end:
                empty[label.name].append(node)
            for state in states.openings(label):
                if start == end or state.twins.lhs in self._allowed[start]:
                    begin(state, node)
            if start == 0 and end == self._size and (cost := states.root_cost(label)) is not None:
                self._roots[node] = cost

    def _count_turns(self, node: Node, state: State, *parts: Node | None) -> None:
        """New signs over the same words, each made of the last, show a value that only grows."""
        for part in parts:
            if part and part[1] == node[1] and part[2] == node[2]:
                self._turns[node] = turns = self._turns.get(part, 0) + 1
                if turns > self._most_turns:
                    fault = f"a value keeps growing, past the limit of {self._most_turns:,} turns"
                    raise RuleLimitError(state.twins.rules[0], fault)

    def _derivations(self, node: Node) -> list[Derivation]:
        if node[0] is None:
            least = min(self._roots.values())
            roots = [root for root, cost in self._roots.items() if cost == least]
            roots.sort(key=lambda root: min(way[3] for way in self._ways.get(root, [(0,) * 4])))
            return [(None, (root,)) for root in roots]
        if node not in self._ways:
            return [(None, ())]
        ways = sorted(self._ways[node], key=lambda way: (way[3], way[1] and way[1][1]))
        return [
            (rule, tuple(_as_in_forest(part) for part in (before, child) if part))
            for before, child, rule, _ in ways
        ]


def _as_in_forest(node: Node) -> Node:
    label = node[0]
    return (label.name, *node[1:]) if isinstance(label, Sign) and type(label.name) is Word else node


def licenses(states: States, tree: Tree, respelled: Callable[[Rule], Rule]) -> bool:
    """Whether the features allow a tree of bare categories."""
    signs: dict[int, set[Sign]] = {}
    for node in reversed(nodes_of(tree)):
        rule = respelled(rule_at(node))
        firsts = states.beginning_with(rule.rhs[0] if rule.rhs else None)
        current = {state for state in firsts if (state.twins.lhs, state.twins.rhs) == rule}
        for symbol, child in zip(rule.rhs, node.children, strict=True):
            own = {states.token(symbol)} if isinstance(child, str) else signs[id(child)]
            current = set(filter(None, (states.advance(s, sign) for s in current for sign in own)))
        signs[id(node)] = {sign for state in current for sign, _ in state.results}
    return any(states.root_cost(sign) is not None for sign in signs[id(tree)])
