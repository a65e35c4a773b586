"""Trees drawn with box characters."""

from cfg_ls.limits import LimitError
from cfg_ls.render.styled import Line, Style, line, width_of
from cfg_ls.render.tree_layout import Box, Picture, arrange, boxes_of


def draw_trees(picture: Picture, width: int | None = None) -> list[Line]:
    """Side by side, with the words on one line. What is too wide for that becomes an outline."""
    try:
        boxes = boxes_of(picture)
    except LimitError as error:
        brackets = " ".join(map(str, picture.trees))
        return [line(f"{error} In brackets:", "muted"), line(brackets)]
    if not boxes:
        return []
    needed = arrange(boxes, lambda box: width_of(box.label), gap=2)
    return _outline(boxes) if width and needed > width else _top_down(boxes)


def _top_down(boxes: list[Box]) -> list[Line]:
    bottom = 2 * max(box.depth for box in boxes)
    rows: list[Line] = [[] for _ in range(bottom + 1)]
    used = [0] * len(rows)

    def put(row: int, column: int, text: str, style: Style, size: int) -> None:
        if column > used[row]:
            rows[row].append((" " * (column - used[row]), "plain"))
        rows[row].append((text, style))
        used[row] = column + size

    for box in boxes:
        row = 2 * box.depth if box.children else bottom
        size = width_of(box.label)
        put(row, box.centre - size // 2, box.label, box.style, size)
        if box.children:
            fork = _fork(box)
            style: Style = "changed" if box.style == "changed" else "muted"
            put(row + 1, box.children[0].centre, fork, style, len(fork))
        elif box.depth:
            for above in range(2 * box.depth, bottom):
                put(above, box.centre, "│", "muted", 1)
    return rows


def _fork(box: Box) -> str:
    if len(box.children) == 1:
        return "│"
    first = box.children[0].centre
    signs = ["─"] * (box.children[-1].centre - first + 1)
    for child in box.children:
        signs[child.centre - first] = "┬"
    signs[0], signs[-1] = "┌", "┐"
    signs[box.centre - first] = "┼" if signs[box.centre - first] == "┬" else "┴"
    return "".join(signs)


def _outline(boxes: list[Box]) -> list[Line]:
    rows = []
    stack = [(box, "", "") for box in reversed(boxes) if box.depth == 0]
    while stack:
        box, lead, indent = stack.pop()
        row: Line = [(lead, "muted"), (box.label, box.style)]
        while len(box.children) == 1:
            box = box.children[0]
            row += [(" ─ ", "muted"), (box.label, box.style)]
        rows.append(row)
        for index, child in enumerate(reversed(box.children)):
            branch, below = ("├ ", "│ ") if index else ("└ ", "  ")
            stack.append((child, indent + branch, indent + below))
    return rows
