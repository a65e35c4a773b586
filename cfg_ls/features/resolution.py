"""The features of one tree: built from the words up, then resolved from the root down."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

from cfg_ls.features.rules import Category, FeatureRule, blaming, is_meaning, with_features
from cfg_ls.features.unification import (
    Cell,
    Freezer,
    Pattern,
    Scope,
    followed,
    frozen_clash,
    lenient,
    thaw_frame,
)
from cfg_ls.features.values import (
    LENGTH,
    Frame,
    Nothing,
    Path,
    Structure,
    Traced,
    Value,
    Variable,
    spell_item,
    spell_value,
    with_leaves,
)
from cfg_ls.grammar.tree import Tree, nodes_of, rule_at


class Upward(NamedTuple):
    frame: Frame
    clashes: list[tuple[int, Path, Value, Value]]
    """The index of a daughter, the path, and the wanted and given values."""


def rule_of(node: Tree) -> FeatureRule:
    return with_features(node.rule or rule_at(node))


def upward(tree: Tree, is_traced: bool = False) -> dict[int, Upward]:
    """What each node has from below, by its id. Traced atoms hold the id of their node."""
    found: dict[int, Upward] = {}
    for node in reversed(nodes_of(tree)):
        rule, unifier = rule_of(node), lenient()
        clashes: list[tuple[int, Path, Value, Value]] = []
        scope: Scope = {}
        traced = partial(_traced, id(node)) if is_traced else lambda frame: frame
        with blaming(rule):
            for index, (daughter, child) in enumerate(
                zip(rule.daughters, node.children, strict=True)
            ):
                if isinstance(daughter, Category):
                    given = found[id(child)].frame
                    unifier.match(
                        Pattern(traced(daughter.frame)), scope, given, dict(given.features)
                    )
                    clashes += [
                        (index, *frozen_clash(clash)) for clash in unifier.clashes[len(clashes) :]
                    ]
            frame = Freezer(True).frame(thaw_frame(traced(rule.mother.frame), scope))
        found[id(node)] = Upward(frame, clashes)
    return found


def _traced(origin: int, frame: Frame) -> Frame:
    def change(leaf: Value) -> Value:
        return Traced(leaf, origin) if isinstance(leaf, str | int | Nothing) else leaf

    def inside(features: Structure) -> Structure:
        return Structure((n, v if n == LENGTH else with_leaves(v, change)) for n, v in features)

    return Frame(inside(frame.features), tuple((tag, inside(part)) for tag, part in frame.shared))


def resolve(tree: Tree, goal: Category) -> Tree:
    """Gives each node its `features` and its `meaning`."""
    below = upward(tree)
    frames = {key: each.frame for key, each in below.items()}
    # Across a clash, values from above would hide what each side really has.
    if not any(each.clashes for each in below.values()):
        frames = _downward(tree, goal, below)
    for node in nodes_of(tree):
        frame = frames[id(node)]
        node.features = _plain(frame.features, dict(frame.shared))
        meaning = meaning_in(frame)
        node.meaning = None if meaning is None else spell_item(meaning)
    return tree


def _downward(tree: Tree, goal: Category, below: Mapping[int, Upward]) -> dict[int, Frame]:
    root = _cell(below[id(tree)].frame, {})
    lenient().unify(root, _cell(goal.frame, {}))
    resolved = {id(tree): _frame(root)}
    for node in nodes_of(tree):
        rule, frame, unifier = rule_of(node), resolved[id(node)], lenient()
        scope: Scope = {}
        cells = {}
        for daughter, child in zip(rule.daughters, node.children, strict=True):
            if isinstance(daughter, Category):
                cells[id(child)] = _cell(below[id(child)].frame, {})
                unifier.unify(cells[id(child)], _cell(daughter.frame, scope))
        unifier.unify(_cell(rule.mother.frame, scope), _cell(frame, {}))
        with blaming(rule):
            resolved |= {key: _frame(cell) for key, cell in cells.items()}
    return resolved


def meaning_in(frame: Frame) -> Value | None:
    value = next((value for name, value in frame.features if is_meaning(name)), None)
    return dict(frame.shared).get(value.name, value) if isinstance(value, Variable) else value


def _cell(frame: Frame, scope: Scope) -> Cell:
    return Cell("", thaw_frame(frame, scope))


def _frame(cell: Cell) -> Frame:
    merged = followed(cell)
    assert isinstance(merged, Cell) and merged.fields is not None
    return Freezer(True).frame(merged.fields)


def _plain(features: Structure, shared: Mapping[str, Structure]) -> dict[str, Any]:
    """As dictionaries, without what is still open. A cycle is cut where it closes."""
    result: dict[str, Any] = {}
    for name, value in features:
        if isinstance(value, Variable) and value.name in shared:
            rest = {tag: part for tag, part in shared.items() if tag != value.name}
            result[name] = _plain(shared[value.name], rest if len(shared) < 12 else {})
        elif isinstance(value, Structure):
            result[name] = spell_value(value) if LENGTH in dict(value) else _plain(value, shared)
        elif isinstance(value, str | int):
            result[name] = value
        elif not isinstance(value, Variable):
            result[name] = None if value is Nothing.NONE else spell_value(value)
    return result
