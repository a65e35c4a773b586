"""Why a sentence is ambiguous: the places in its forest where trees part ways."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from cfg_ls.grammar.rules import Rule, Symbol, Word
from cfg_ls.grammar.tree import Tree, constituents, rule_at
from cfg_ls.parsing.forest import Forest
from cfg_ls.parsing.measures import contexts
from cfg_ls.parsing.nodes import Node

_MOST_OPTIONS = 8


class Option(NamedTuple):
    rule: Rule
    parts: tuple[tuple[Symbol, int, int], ...]
    trees: int | None
    """How many trees of the whole sentence go this way. None where that has no one answer."""


class ChoicePoint(NamedTuple):
    category: str
    start: int
    end: int
    options: list[Option]
    has_more_options: bool


def choice_points(forest: Forest, most: int) -> tuple[list[ChoicePoint], int]:
    """The choices that most trees face, and how many choice points there are in all."""
    around = None if forest.is_cyclic else contexts(forest)
    forks = [
        node
        for node in forest.derivations
        if _is_category(forest, node) and len(list(itertools.islice(_ways(forest, node), 2))) > 1
    ]
    forks.sort(key=lambda n: (-around[n] * forest.counts[n] if around else 0, n[1] - n[2], n[1]))
    points = []
    for node in forks[:most]:
        _, start, end = node
        ways = list(itertools.islice(_ways(forest, node), _MOST_OPTIONS + 1))
        # An empty constituent can stand in one tree twice, each time built another way.
        outside = around[node] if around and start < end else None
        options = [
            Option(
                rule,
                tuple((symbol, *part[1:]) for symbol, part in zip(rule.rhs, parts, strict=True)),
                outside and outside * math.prod(forest.counts[part] for part in parts),
            )
            for rule, parts in ways[:_MOST_OPTIONS]
        ]
        points.append(
            ChoicePoint(str(ways[0][0].lhs), start, end, options, len(ways) > _MOST_OPTIONS)
        )
    return points, len(forks)


def differing_nodes(tree: Tree, other: Tree) -> set[int]:
    """The categories of `tree`, counted parents first, that `other` lacks or builds otherwise."""
    known = set(_signatures(other))
    own = _signatures(tree)
    # Trees that differ only in their turns round a cycle have the same parts.
    return {n for n, signature in enumerate(own) if signature not in known} or {
        n for n, signature in enumerate(own) if signature in own[:n]
    }


def _is_category(forest: Forest, node: Node) -> bool:
    return forest.derivations[node][0][0] is not None


def _signatures(tree: Tree) -> list[tuple[Rule, int, int, tuple[int, ...]]]:
    found = constituents(tree)
    widths = {id(subtree): end - start for subtree, start, end in found}
    return [
        (
            node.rule or rule_at(node),
            start,
            end,
            tuple(widths.get(id(child), 1) for child in node.children),
        )
        for node, start, end in found
    ]


def _ways(forest: Forest, node: Node) -> Iterator[tuple[Rule, tuple[Node, ...]]]:
    """Each rule with a node for each of its symbols; the forest keeps them in pairs."""
    for rule, children in forest.derivations[node]:
        stack = [children]
        while rule and stack:
            parts = stack.pop()
            if not parts or isinstance(parts[0][0], Word) or _is_category(forest, parts[0]):
                yield rule, parts
            else:
                stack += [(*way, *parts[1:]) for _, way in reversed(forest.derivations[parts[0]])]
