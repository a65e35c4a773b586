"""Trees as flat lists for the viewer. JSON readers refuse deep nesting."""

from collections.abc import Collection, Sequence

from cfg_ls import limits
from cfg_ls.grammar.rules import Rule
from cfg_ls.grammar.tree import Tree, rule_at
from cfg_ls.syntax.document import Document

FlatNode = tuple[str, int, str, int | None]
"""A label, its parent's index or -1, its style, and the line of its rule."""


def flatten(
    document: Document, trees: Sequence[Tree | str], marked: Collection[int] = ()
) -> list[FlatNode]:
    nodes: list[FlatNode] = []
    categories = 0
    stack: list[tuple[Tree | str, int]] = [(tree, -1) for tree in reversed(trees)]
    while stack and len(nodes) < limits.DRAWN_TREE_NODES:
        node, parent = stack.pop()
        if isinstance(node, str):
            nodes.append((node, parent, "word", None))
            continue
        stack += [(child, len(nodes)) for child in reversed(node.children)]
        style = "changed" if categories in marked else "category"
        nodes.append((node.label, parent, style, line_number(document, rule_at(node))))
        categories += 1
    return nodes


def line_number(document: Document, rule: Rule | None) -> int | None:
    """From 1, as all lines in JSON."""
    line = document.line_of(rule) if rule else None
    return None if line is None else line + 1
