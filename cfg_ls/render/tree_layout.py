"""Where the nodes of a tree go, in whatever unit the labels are measured."""

import textwrap
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from cfg_ls import limits
from cfg_ls.grammar.tree import Tree, nodes_of
from cfg_ls.limits import LimitError
from cfg_ls.render.labels import label_of
from cfg_ls.render.styled import Style, visible


class Picture(NamedTuple):
    """Trees, and how to draw them. Nodes are numbered parents first, words left out."""

    trees: Sequence[Tree | str]
    marks: Mapping[int, Style] = {}
    detail: str = "short"
    """Of the features."""
    folded: Collection[int] = ()
    """The phrases that are drawn as triangles."""
    letters_per_row: int = 40
    """Of the words under a triangle."""
    is_tight: bool = False
    """With less space between the nodes."""


@dataclass(slots=True)
class Box:
    label: str
    style: Style
    depth: int
    node: Tree | None = None
    number: int = -1
    rows: Sequence[str] = ()
    """The words under a triangle."""
    children: list["Box"] = field(default_factory=list)
    centre: int = 0
    left: int = 0
    width: int = 0
    """Of the whole subtree."""


def boxes_of(picture: Picture) -> list[Box]:
    """One box for each node that is drawn, parents first."""
    boxes: list[Box] = []
    number = 0
    stack: list[tuple[Tree | str | None, Box | None]] = [(t, None) for t in reversed(picture.trees)]
    while stack:
        node, parent = stack.pop()
        depth = parent.depth + 1 if parent else 0
        if isinstance(node, Tree):
            label = visible(label_of(node, picture.detail))
            box = Box(label, picture.marks.get(number, "category"), depth, node, number)
            if number in picture.folded:
                words = visible(" ".join(node.leaves())) or "ε"
                box.rows = textwrap.wrap(
                    words, picture.letters_per_row, break_long_words=False, break_on_hyphens=False
                )
                inside = range(number, number + len(nodes_of(node)))
                box.style = next(
                    (picture.marks[n] for n in inside if n in picture.marks), box.style
                )
                number = inside[-1]
            else:
                stack += [(child, box) for child in reversed(node.children)] or [(None, box)]
            number += 1
        else:
            box = Box("ε", "muted", depth) if node is None else Box(visible(node), "word", depth)
        if parent:
            parent.children.append(box)
        boxes.append(box)
        if len(boxes) > limits.DRAWN_TREE_NODES:
            raise LimitError(
                f"The tree is past the limit of {limits.DRAWN_TREE_NODES:,} nodes for a drawing."
            )
    return boxes


def arrange(
    boxes: list[Box], measure: Callable[[Box], int], gap: int, has_labels_in_forks: bool = False
) -> int:
    """Centres each node over its children, sets the trees side by side, and gives their width."""
    for box in reversed(boxes):
        size = max(1, measure(box))
        used = _in_a_row(box.children, gap)
        middle = size // 2
        if box.children:
            first, last = box.children[0], box.children[-1]
            if has_labels_in_forks and first is not last:
                span = last.left + last.centre - first.left - first.centre
                last.left += (stretch := max(0, size // 2 * 2 + 2 - span))
                used += stretch
            middle = (first.left + first.centre + last.left + last.centre) // 2
        overhang = max(0, size // 2 - middle)
        for child in box.children:
            child.left += overhang
        box.centre = middle + overhang
        box.width = max(used + overhang, box.centre - size // 2 + size)
    width = _in_a_row([box for box in boxes if box.depth == 0], gap)
    for box in boxes:
        box.centre += box.left
        for child in box.children:
            child.left += box.left
    return width


def _in_a_row(boxes: list[Box], gap: int) -> int:
    left = 0
    for box in boxes:
        box.left = left
        left += box.width + gap
    return max(0, left - gap)
