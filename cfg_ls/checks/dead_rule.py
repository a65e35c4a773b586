"""A rule with a daughter that no rule's mother can match, so that it is in no tree."""

from collections.abc import Iterator

from cfg_ls.checks.finding import Finding
from cfg_ls.checks.unreadable import broken_rule_of
from cfg_ls.features.rules import Category, FeatureGrammar, FeatureRule
from cfg_ls.features.unification import can_match, clashes_between
from cfg_ls.features.values import (
    GAP,
    Formula,
    Path,
    Series,
    Value,
    spell_feature_value,
    spell_path,
)
from cfg_ls.limits import LimitError
from cfg_ls.prose import listed, shortened
from cfg_ls.syntax.document import Document
from cfg_ls.work import stop_if_cancelled

CODE = "dead-rule"
_MOST_REMEMBERED = 50_000
_witnesses: dict[str, str] = {}
"""For a daughter's text, that of a mother that matched it. Most outlast an edit."""


def find(document: Document) -> Iterator[tuple[int, tuple[FeatureRule, Category]]]:
    grammar = document.grammar
    if not isinstance(grammar, FeatureGrammar):
        return
    if len(_witnesses) > _MOST_REMEMBERED:
        _witnesses.clear()
    written = {rule.mother.text for rule in grammar.full_rules}
    for rule in grammar.phrase_rules:
        doubtful = (d for d in rule.categories[1:] if _witnesses.get(d.text) not in written)
        for daughter in (each for each in doubtful if each in grammar.full_rules_of):
            stop_if_cancelled()
            mothers = (other.mother for other in grammar.full_rules_of[daughter])
            if witness := next(
                (mother for mother in mothers if _may_match(daughter, mother)), None
            ):
                _witnesses[daughter.text] = witness.text
            elif not broken_rule_of(document, daughter):
                yield document.line_of(rule) or 0, (rule, daughter)
                break


def _may_match(daughter: Category, mother: Category) -> bool:
    given = mother.values
    if any(given.get(n, v) != v and isinstance(given[n], str | int) for n, v in daughter.atoms):
        return False
    return can_match(daughter.frame, mother.frame) or not _clashes(daughter, mother)


def _clashes(daughter: Category, mother: Category) -> list[tuple[Path, Value, Value]]:
    """A mother's formula is only known once its own daughters have filled it."""
    try:
        return [
            (path, wanted, given)
            for path, wanted, given in clashes_between(daughter.frame, mother.frame)
            if not isinstance(wanted, Formula | Series)
            or wanted.variables
            or not (wanted == given or (isinstance(given, Formula | Series) and given.variables))
        ]
    except LimitError:
        return []


def describe(document: Document, line: int, subject: tuple[FeatureRule, Category]) -> Finding:
    rule, daughter = subject
    assert isinstance(document.grammar, FeatureGrammar)
    mothers = document.grammar.full_rules_of[daughter][:500]
    clashes = [{clash[0]: clash for clash in _clashes(daughter, each.mother)} for each in mothers]
    common = [path for path in clashes[0] if all(path in own for own in clashes)]
    reason = f"no {daughter} has all of these features"
    for path in common[:1]:
        wanted = clashes[0][path][1]
        values = list(dict.fromkeys(spell_feature_value(path, own[path][2]) for own in clashes))
        always = f"the {spell_path(path)} of {daughter} is always {listed(values, 'or')}"
        reason = f"it wants {spell_feature_value(path, wanted)}, but {always}"
        if path[-1] == GAP:
            reason = f"{'every' if wanted is False else 'no'} {daughter} has a gap"
        elif isinstance(wanted, Formula | Series) and wanted.variables:
            reason = "a formula or a tuple is never taken apart. Write one variable for it"
    tokens = document.layout(line).tokens
    span = next((token.span for token in tokens[1:] if token.text == daughter.text), tokens[0].span)
    message = f"{shortened(str(rule.bare))} can never apply: {reason}."
    return Finding(CODE, "warning", span, message, str(rule.lhs))
