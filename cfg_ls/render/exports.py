"""The forms in which trees can leave cfg-ls."""

from collections.abc import Callable, Sequence

from cfg_ls.grammar.tree import Tree
from cfg_ls.render.styled import visible
from cfg_ls.render.tree_latex import forest_of, qtree_of
from cfg_ls.render.tree_layout import Picture
from cfg_ls.render.tree_svg import svg_of

EXPORTS: dict[str, Callable[[Sequence[Tree], str], str]] = {
    "svg": lambda trees, detail: svg_of(Picture(trees, detail=detail)),
    "brackets": lambda trees, _: "\n".join(visible(str(tree)) for tree in trees),
    "qtree": lambda trees, detail: "\n\n".join(qtree_of(tree, detail) for tree in trees),
    "forest": lambda trees, detail: "\n\n".join(forest_of(tree, detail) for tree in trees),
}
"""Each takes the trees, and how much of their features to show."""
