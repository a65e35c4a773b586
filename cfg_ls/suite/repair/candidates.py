"""Changes to the bare categories that would give a sentence a tree."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from cfg_ls.grammar.grammar import Grammar
from cfg_ls.grammar.rules import Rule, Symbol, Word
from cfg_ls.suite.repair.holes import Holes
from cfg_ls.suite.repair.likelihood import Change

_COVERS_PER_LENGTH = 30
_LONGEST_COVER = 4


def filling_changes(
    grammar: Grammar, holes: Holes, places: Iterable[tuple[str, int, int]], unused: Sequence[Rule]
) -> Iterator[Change]:
    """For each hole, the rules that would fill it, new or made from a rule that is there."""
    written = set(grammar.rules)
    for name, start, ends in places:
        found = [
            Change((rule,), (Rule(name, rhs),))
            for rule in grammar.rules_of.get(name, ())
            for rhs in edited(rule, holes, start, ends)
        ]
        found += [
            Change((rule,), (Rule(name, rule.rhs),))
            for rule in unused
            if rule.rhs and holes.walk(rule.rhs, start, ends)[0][-1] & ends
        ]
        found += [Change((), change.added) for change in found]
        for length in range(1, _LONGEST_COVER + 1):
            for rhs in itertools.islice(holes.covers(start, ends, length), _COVERS_PER_LENGTH):
                found.append(Change((), (Rule(name, rhs),)))
                homes = (
                    grammar.categories_of.get(rhs[0].text, ())
                    if length == 1 and isinstance(rhs[0], Word)
                    else ()
                )
                found += (Change((Rule(home, rhs),), (Rule(name, rhs),)) for home in homes)
        found += [Change((), (Rule(name, ()),))] * (ends >> start & 1)
        yield from (c for c in found if c.added[0] not in written and c.added[0].rhs != (name,))


def edited(rule: Rule, holes: Holes, start: int, ends: int) -> Iterator[tuple[Symbol, ...]]:
    """The rule with one symbol added, dropped or changed, or two swapped, so as to fit."""
    rhs = rule.rhs
    lefts, rights = holes.walk(rhs, start, ends)
    for at, left in enumerate(itertools.takewhile(bool, lefts)):
        if rights[at]:
            yield from ((*rhs[:at], new, *rhs[at:]) for new in holes.fillers(left, rights[at]))
        if at < len(rhs) and (right := rights[at + 1]):
            if left & right:
                yield (*rhs[:at], *rhs[at + 1 :])
            yield from ((*rhs[:at], new, *rhs[at + 1 :]) for new in holes.fillers(left, right))
        for other in range(at + 1, len(rhs)):
            if rights[other + 1]:
                swapped = (*rhs[:at], rhs[other], *rhs[at + 1 : other], rhs[at], *rhs[other + 1 :])
                if holes.walk(swapped, start, ends)[0][-1] & ends:
                    yield swapped


def one_slip_apart(old: Rule, new: Rule) -> bool:
    if old.lhs != new.lhs:
        return old.rhs == new.rhs
    short, long = sorted((old.rhs, new.rhs), key=len)
    if len(short) < len(long):
        return any(long[:at] + long[at + 1 :] == short for at in range(len(long)))
    differences = sum(a != b for a, b in zip(short, long, strict=True))
    return differences == 1 or (differences == 2 and Counter(short) == Counter(long))
