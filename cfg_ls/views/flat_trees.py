"""The trees of a parser's step as flat lists for the stepper. JSON readers refuse deep nesting."""

from collections.abc import Sequence

from cfg_ls.grammar.rules import Rule
from cfg_ls.grammar.tree import Tree, rule_at
from cfg_ls.limits import LimitError
from cfg_ls.render.tree_layout import Picture, arrange, boxes_of
from cfg_ls.render.tree_svg import pixels_of
from cfg_ls.syntax.document import Document

FlatNode = tuple[str, int, str, int | None, int]
"""A label, its parent's index or -1, its style, the line of its rule, and its x in pixels."""
_FONT_SIZE = 14


def flatten(document: Document, trees: Sequence[Tree | str]) -> list[FlatNode]:
    try:
        boxes = boxes_of(Picture(trees))
    except LimitError:
        return []
    arrange(boxes, lambda box: pixels_of(box.label, _FONT_SIZE), gap=_FONT_SIZE)
    # A category that is not expanded yet has no children, and is not empty.
    boxes = [box for box in boxes if box.style != "muted"]
    parents = {id(child): index for index, box in enumerate(boxes) for child in box.children}
    return [
        (
            box.label,
            parents.get(id(box), -1),
            box.style,
            line_of_node(document, box.node) if box.node else None,
            box.centre,
        )
        for box in boxes
    ]


def line_of_node(document: Document, node: Tree) -> int | None:
    return line_number(document, node.rule or rule_at(node))


def line_number(document: Document, rule: Rule | None) -> int | None:
    """From 1, as all lines in JSON."""
    line = document.line_of(rule) if rule else None
    return None if line is None else document.embedding.origin(line)[0] + 1
