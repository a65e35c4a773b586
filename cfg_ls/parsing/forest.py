"""All the trees of a sentence, packed so that counting and picking never list them."""

import itertools
import math
import threading
from collections.abc import Callable, Iterator, Mapping

from cfg_ls import limits
from cfg_ls.grammar.rules import Rule
from cfg_ls.grammar.tree import Tree
from cfg_ls.limits import LimitError
from cfg_ls.parsing.nodes import Derivation, Node, build_tree
from cfg_ls.parsing.ranking import Ranking
from cfg_ls.work import Budget

_STEPS_PER_DERIVATION = 3
_STEPS_PER_NODE = 3
_STEPS_PER_PAYMENT = 1_000
_LARGE_COUNT = 1 << 4096


class Forest:
    """The result of a parse. `count`, `trees` and `tree` are public; the rest is internal."""

    def __init__(
        self,
        root: Node | None,
        expand: Callable[[Node], list[Derivation]],
        probabilities: Mapping[Rule, float] | None,
        budget: Budget,
    ) -> None:
        self.root = root
        self.probabilities = probabilities
        self.derivations: dict[Node, list[Derivation]] = {}
        self.counts: dict[Node, int] = {}
        """Children come before their parents. The numbers mean nothing if the forest is cyclic."""
        self.is_cyclic = False
        self._ranking: Ranking | None = None
        self._ranking_lock = threading.Lock()
        if root is not None:
            self._explore(root, expand, budget)

    def count(self) -> int | float:
        """The exact number of trees, or `math.inf`."""
        if self.root is None:
            return 0
        return math.inf if self.is_cyclic else self.counts[self.root]

    def trees(self) -> Iterator[Tree]:
        """The trees one at a time, in the order of `tree`."""
        count = self.count()
        return map(self.tree, range(count) if isinstance(count, int) else itertools.count())

    def tree(self, index: int) -> Tree:
        """One tree, counting from 0.

        With probabilities the likeliest comes first. Of infinitely many the smallest does.
        Otherwise the order follows the rules in the file.
        """
        if self.root is None or not 0 <= index < self.count():
            raise IndexError("the sentence has no tree with that index")
        if not self.is_cyclic and self.probabilities is None:
            return build_tree(self.root, index, self._choose_by_count)
        if index >= limits.RANKED_TREES:
            raise LimitError(f"Ranked trees stop at the limit of {limits.RANKED_TREES:,}.")
        with self._ranking_lock:
            self._ranking = self._ranking or Ranking(self.derivations, self.probabilities)
            self._ranking.prepare(self.root, index)
            return build_tree(self.root, index, self._ranking.choose)

    def _choose_by_count(
        self, node: Node, index: int
    ) -> tuple[Rule | None, list[tuple[Node, int]]]:
        counts = self.counts
        ways = iter(self.derivations[node])
        rule, children = next(ways)
        while index >= (size := math.prod(counts[child] for child in children)):
            index -= size
            rule, children = next(ways)
        chosen = []
        for child in reversed(children):
            index, own = divmod(index, counts[child])
            chosen.append((child, own))
        return rule, chosen[::-1]

    def _explore(
        self, root: Node, expand: Callable[[Node], list[Derivation]], budget: Budget
    ) -> None:
        derivations, counts = self.derivations, self.counts
        stack = [root]
        steps = 0
        while stack:
            node = stack[-1]
            ways = derivations.get(node)
            if ways is None:
                ways = derivations[node] = expand(node)
                steps += _STEPS_PER_NODE + _STEPS_PER_DERIVATION * len(ways)
                if steps > _STEPS_PER_PAYMENT:
                    budget.spend(steps)
                    steps = 0
                for _, children in ways:
                    for child in children:
                        if child not in derivations:
                            stack.append(child)
                if stack[-1] is not node:
                    continue
            stack.pop()
            if node in counts:
                continue
            total = 0
            try:
                for _, children in ways:
                    product = 1
                    for child in children:
                        product *= counts[child]
                    total += product
            except KeyError:
                # A child without a count is still being explored: the node is part of itself.
                self.is_cyclic = True
            if total > _LARGE_COUNT:
                # Empty rules can square a count at every level, so its length is work too.
                budget.spend(len(ways) * (total.bit_length() >> 8) ** 2 >> 4)
            counts[node] = total
