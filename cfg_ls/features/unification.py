"""Unification. Values are thawed into cells, merged there, and frozen again.

Freezing numbers the variables in order of appearance, so that equal results are equal tuples.
"""

import itertools
import math
from collections.abc import Iterable, Mapping
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from cfg_ls import limits
from cfg_ls.features.values import (
    GAP,
    LENGTH,
    Formula,
    Frame,
    Nothing,
    Path,
    Series,
    Structure,
    Traced,
    Value,
    Variable,
    filled,
    structure,
)
from cfg_ls.limits import LimitError

_ATOMS = frozenset({str, int, bool, Nothing, Traced})
_FALSE_IF_MISSING = (GAP, LENGTH)
_name = itemgetter(0)
_GAP_COST = 2
"""A gap that is out of place is a less likely mistake than a wrong value."""


class Cell:
    """A variable; with `fields`, a structure; with `template`, a formula or a series."""

    __slots__ = ("fields", "name", "ref", "template")

    def __init__(self, name: str = "", fields: "dict[str, Live] | None" = None) -> None:
        self.name = name
        self.fields = fields
        self.ref: Live | None = None
        self.template: tuple[Formula | Series, Scope] | None = None


Live = Cell | Value
Scope = dict[str, Live]
"""The variables of one use of one rule."""


class Clash(NamedTuple):
    path: Path
    wanted: Live
    given: Live


def thaw(value: Value, scope: Scope) -> Live:
    if type(value) is Variable:
        if value[0] not in scope:
            scope[value[0]] = Cell(value[0])
        return scope[value[0]]
    if type(value) is Structure:
        return Cell("", _thawed_fields(value, scope))
    if isinstance(value, Formula | Series):
        cell = Cell()
        cell.template = (value, scope)
        return cell
    return value


def thaw_frame(frame: Frame, scope: Scope) -> Scope:
    _thaw_shared(frame, scope)
    return _thawed_fields(frame.features, scope)


def _thawed_fields(features: Iterable[tuple[str, Value]], scope: Scope) -> Scope:
    return {name: v if type(v) in _ATOMS else thaw(v, scope) for name, v in features}


def _thaw_shared(frame: Frame, scope: Scope) -> None:
    if not frame.shared:
        return
    cells = {name: Cell() for name, _ in frame.shared}
    scope |= cells
    for name, features in frame.shared:
        cells[name].fields = _thawed_fields(features, scope)


def followed(value: Live) -> Live:
    while type(value) is Cell and value.ref is not None:
        value = value.ref
    return value


class Pattern:
    """A category of a rule. Most of its features are fixed, and need no thawing."""

    __slots__ = ("fixed", "frame", "others")

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.fixed: list[tuple[str, Value]] = []
        self.others: list[tuple[str, Value]] = []
        for pair in frame.features:
            is_fixed = type(value := pair[1]) in _ATOMS or (
                type(value) is Structure and _is_flat(value)
            )
            (self.fixed if is_fixed and pair[0] != GAP else self.others).append(pair)


def _is_flat(features: Structure) -> bool:
    for name, value in features:
        if type(value) not in _ATOMS or name in _FALSE_IF_MISSING:
            return False
    return True


class Unifier:
    """Up to its tolerance it notes a clash and goes on, with the wanted value."""

    __slots__ = ("clashes", "cost", "tolerance")

    def __init__(self, tolerance: float = 0) -> None:
        self.tolerance = tolerance
        self.cost = 0
        self.clashes: list[Clash] = []

    def match(
        self, wanted: Pattern, scope: Scope, given: Frame, values: Mapping[str, Value]
    ) -> bool:
        """Binds the variables of a daughter. `values` are the features of `given`, by name."""
        other: Scope = {}
        if wanted.frame.shared or given.shared:
            _thaw_shared(wanted.frame, scope)
            _thaw_shared(given, other)
        pairs = wanted.others
        if doubtful := [p for p in wanted.fixed if p[0] in values and values[p[0]] != p[1]]:
            pairs = sorted(pairs + doubtful)
        wants_gap = False
        for name, mine in pairs:
            if name in values:
                theirs = values[name]
                wants_gap = wants_gap or name == GAP
                if type(mine) is Variable and mine[0] not in scope and type(theirs) in _ATOMS:
                    scope[mine[0]] = theirs
                elif not self.unify(thaw(mine, scope), thaw(theirs, other), (name,)):
                    return False
            elif name == GAP and not self.unify(thaw(mine, scope), False, (GAP,)):
                return False
        return wants_gap or GAP not in values or self.unify(False, thaw(values[GAP], other), (GAP,))

    def unify(self, wanted: Live, given: Live, path: Path = ()) -> bool:
        while type(wanted) is Cell and wanted.ref is not None:
            wanted = wanted.ref
        while type(given) is Cell and given.ref is not None:
            given = given.ref
        if wanted is given:
            return True
        # Of two variables the wanted one survives, so that a rule keeps its own names.
        if type(given) is Cell and given.fields is None and given.template is None:
            given.ref = wanted
        elif type(wanted) is not Cell:
            return wanted == given or self._clash(path, wanted, given)
        elif wanted.fields is None and wanted.template is None:
            wanted.ref = given
        elif type(given) is Cell and wanted.fields is not None and given.fields is not None:
            given.ref = wanted
            return self._merge(wanted, given.fields, path)
        elif not _are_equal_templates(wanted, given):
            return self._clash(path, wanted, given)
        return True

    def _merge(self, wanted: Cell, given: Scope, path: Path) -> bool:
        fields = wanted.fields
        assert fields is not None
        for name in _FALSE_IF_MISSING:
            if (name in fields) != (name in given):
                fields.setdefault(name, False)
                given.setdefault(name, False)
        # New features come first, as an inner unification may merge this very cell into another.
        pairs = [(name, fields.setdefault(name, value), value) for name, value in given.items()]
        return all(a is b or self.unify(a, b, (*path, name)) for name, a, b in pairs)

    def _clash(self, path: Path, wanted: Live, given: Live) -> bool:
        self.clashes.append(Clash(path, wanted, given))
        self.cost += _GAP_COST if path[-1:] == (GAP,) else 1
        return self.cost <= self.tolerance


def lenient() -> Unifier:
    return Unifier(math.inf)


def _are_equal_templates(first: Cell, second: Live) -> bool:
    """As in NLTK, formulas and series are compared whole, and only without variables."""
    if not (first.template and isinstance(second, Cell) and second.template):
        return False
    return first.template[0] == second.template[0] and not first.template[0].variables


class _ReachedTwiceError(Exception):
    pass


class Freezer:
    """A variable has the same name in all that one freezer freezes."""

    __slots__ = ("_keeps_names", "_names", "_open", "_shared", "_tags")

    def __init__(self, keeps_names: bool = False) -> None:
        self._keeps_names = keeps_names
        self._names: dict[Cell, Variable] = {}

    def frame(self, fields: Scope) -> Frame:
        self._tags: dict[Cell, Variable | None] = {}
        while True:
            self._open: set[Cell] = set()
            self._shared: dict[str, Structure] = {}
            try:
                features = self._structure(fields, 0)
                return Frame(features, tuple(self._shared.items()))
            except _ReachedTwiceError:
                self._tags = dict.fromkeys(self._tags)
            except RecursionError as error:
                raise LimitError("a value is nested too deeply, or is part of itself") from error

    def instance(self, pattern: Pattern, scope: Scope) -> Frame:
        """The category under the bindings."""
        if not pattern.others and not pattern.frame.shared:
            return pattern.frame
        _thaw_shared(pattern.frame, scope)
        rest = self.frame(_thawed_fields(pattern.others, scope))
        return Frame(Structure(sorted([*pattern.fixed, *rest.features], key=_name)), rest.shared)

    def value(self, value: Live) -> Value:
        return self.frame({"": value}).features[0][1]

    def _structure(self, fields: Scope, depth: int) -> Structure:
        if depth > limits.FEATURE_DEPTH:
            raise LimitError(f"a value passed the limit of {limits.FEATURE_DEPTH} levels")
        return Structure(
            [
                (name, self._frozen(value, depth) if isinstance(value, Cell) else value)
                for name, value in sorted(fields.items())
                if value is not False or name not in _FALSE_IF_MISSING
            ]
        )

    def _frozen(self, cell: Live, depth: int) -> Value:
        while type(cell) is Cell and cell.ref is not None:
            cell = cell.ref
        if not isinstance(cell, Cell):
            return cell
        if cell.template:
            template, scope = cell.template
            return filled(template, lambda name: self._part(thaw(Variable(name), scope), depth))
        if cell.fields is None:
            return self._names.get(cell) or self._named(cell)
        if cell in self._tags:
            if (tag := self._tags[cell]) is None:
                tag = self._tags[cell] = Variable(f"({sum(map(bool, self._tags.values())) + 1})")
                self._shared[tag.name] = self._structure(cell.fields, depth + 1)
            return tag
        if cell in self._open:
            self._tags[cell] = None
            raise _ReachedTwiceError
        self._open.add(cell)
        return self._structure(cell.fields, depth + 1)

    def _part(self, value: Live, depth: int) -> Value:
        """A structure inside a formula or a series is a copy, and shares nothing."""
        value = followed(value)
        if isinstance(value, Cell) and value.fields is not None:
            return structure({n: self._part(v, depth + 1) for n, v in value.fields.items()})
        return self._frozen(value, depth)

    def _named(self, cell: Cell) -> Variable:
        name = Variable(f"?{len(self._names)}")
        if self._keeps_names:
            taken, stem = set(self._names.values()), cell.name.rstrip("0123456789")
            options = chain([cell.name], (f"{stem}{number}" for number in itertools.count(2)))
            name = next(each for each in map(Variable, options) if each not in taken)
        self._names[cell] = name
        return name


def can_match(wanted: Frame, given: Frame) -> bool:
    return Unifier().match(Pattern(wanted), {}, given, dict(given.features))


def clashes_between(wanted: Frame, given: Frame) -> list[tuple[Path, Value, Value]]:
    unifier = lenient()
    unifier.match(Pattern(wanted), {}, given, dict(given.features))
    return list(map(frozen_clash, unifier.clashes))


def frozen_clash(clash: Clash) -> tuple[Path, Value, Value]:
    return clash.path, Freezer(True).value(clash.wanted), Freezer(True).value(clash.given)
