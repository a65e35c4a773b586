"""The trees of a forest, cheapest first, even when there are infinitely many.

The lazy method of Huang and Chiang, "Better k-best parsing" (2005). It ends on a cyclic forest
too, because each turn round a cycle adds a node and so makes a tree strictly dearer.
"""

import heapq
import math
from collections.abc import Mapping

from cfg_ls.grammar.graphs import cheapest
from cfg_ls.grammar.rules import Rule
from cfg_ls.parsing.nodes import Derivation, Node
from cfg_ls.work import Budget, Recursion, recurse

# A cost is an integer, so that sums are exact: -log(probability) above, the size in nodes below.
_SIZE_BITS = 40
_LOG_SCALE = 2**48
_LOG_OF_IMPOSSIBLE = -1e9

_Candidate = tuple[int, int, tuple[int, ...]]
"""A cost, the index of a derivation, and the rank of the tree for each child."""


class Ranking:
    def __init__(
        self,
        derivations: Mapping[Node, list[Derivation]],
        probabilities: Mapping[Rule, float] | None,
    ) -> None:
        self._derivations = derivations
        self._probabilities = probabilities
        edges: list[tuple[Node, tuple[Node, ...], int]] = []
        first_edge = {}
        budget = Budget("Ranking trees")
        for node, ways in derivations.items():
            budget.spend(len(ways))
            first_edge[node] = len(edges)
            edges += [(node, children, self._rule_cost(rule)) for rule, children in ways]
        self._ranked: dict[Node, list[_Candidate]] = {
            node: [(cost, index - first_edge[node], (0,) * len(edges[index][1]))]
            for node, (cost, index) in cheapest(edges).items()
        }
        self._queues: dict[Node, list[_Candidate]] = {}
        self._exhausted: set[Node] = set()

    def prepare(self, node: Node, rank: int) -> None:
        """Works out the node's trees up to this rank."""
        budget = Budget("Ranking trees")
        while len(self._ranked[node]) <= rank and node not in self._exhausted:
            budget.check()
            recurse(self._find_next(node))

    def choose(self, node: Node, rank: int) -> tuple[Rule | None, list[tuple[Node, int]]]:
        _, way, ranks = self._ranked[node][rank]
        rule, children = self._derivations[node][way]
        return rule, list(zip(children, ranks, strict=True))

    def _find_next(self, node: Node) -> Recursion[None]:
        ranked, ways = self._ranked[node], self._derivations[node]
        _, way, ranks = ranked[-1]
        if node not in self._queues:
            others = (index for index in range(len(ways)) if index != way)
            self._queues[node] = sorted(
                self._candidate(node, index, (0,) * len(ways[index][1])) for index in others
            )
        queue = self._queues[node]
        # Raising only ranks that have nothing but zeros after them meets each combination once.
        for place in reversed(range(len(ranks))):
            child, wanted = ways[way][1][place], ranks[place] + 1
            if len(self._ranked[child]) <= wanted and child not in self._exhausted:
                yield self._find_next(child)
            if len(self._ranked[child]) > wanted:
                raised = (*ranks[:place], wanted, *ranks[place + 1 :])
                heapq.heappush(queue, self._candidate(node, way, raised))
            if ranks[place]:
                break
        if queue:
            ranked.append(heapq.heappop(queue))
        else:
            self._exhausted.add(node)

    def _candidate(self, node: Node, way: int, ranks: tuple[int, ...]) -> _Candidate:
        rule, children = self._derivations[node][way]
        below = sum(self._ranked[c][rank][0] for c, rank in zip(children, ranks, strict=True))
        return self._rule_cost(rule) + below, way, ranks

    def _rule_cost(self, rule: Rule | None) -> int:
        if rule is None:
            return 0
        if self._probabilities is None:
            return 1
        probability = min(self._probabilities[rule], 1.0)
        logarithm = math.log(probability) if probability else _LOG_OF_IMPOSSIBLE
        return (round(-logarithm * _LOG_SCALE) << _SIZE_BITS) + 1
