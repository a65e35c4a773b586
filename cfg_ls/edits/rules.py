"""Adding and removing alternatives, with their probabilities."""

from collections.abc import Collection, Sequence

from cfg_ls.edits.lines import lines_at_end, lines_below, replace_statement
from cfg_ls.grammar.rules import Rule
from cfg_ls.syntax.document import Document
from cfg_ls.syntax.layout import Alternative
from cfg_ls.syntax.spans import Edit, Span, insertion, on_line, text_span
from cfg_ls.syntax.writing import spell_alternative, spell_probability, spell_rule

_ROUNDED_DIGITS = 6


def remove_alternatives(document: Document, line: int, indexes: Collection[int]) -> list[Edit]:
    layout = document.layout(line)
    alternatives = layout.alternatives
    kept = [index for index in range(len(alternatives)) if index not in indexes]
    if not kept:
        edits = [replace_statement(document, line, [])]
        below = document.code_below(line)
        has_heir = below is not None and document.statements[below].form == "more_alternatives"
        if below is not None and has_heir and document.statements[line].form == "rule":
            edits.append(repeat_left_side(document, below))
        return edits
    edits = [
        Edit(Span(*alternatives[index - 1].extent.end, *alternatives[index].extent.end), "")
        for index in indexes
        if index > kept[0]
    ]
    if kept[0]:
        span = Span(*alternatives[0].opener.span.end, *alternatives[kept[0]].opener.span.end)
        edits.append(Edit(span, ""))
    return edits


def repeat_left_side(document: Document, line: int) -> Edit:
    """Turns a line that begins with a bar into a rule of its own."""
    above: int | None = line
    while above is not None and document.statements[above].form == "more_alternatives":
        above = document.code_above(above)
    head, bar = document.layout(above or 0).tokens[0], document.layout(line).tokens[0]
    return Edit(on_line(line, 0, bar.span.end_column), f"{head.text} ->")


def add_rules(document: Document, rules: Sequence[Rule]) -> list[Edit]:
    """Each goes beside its category's other rules, whose probabilities make room for it."""
    edits = []
    for name in dict.fromkeys(rule.lhs for rule in rules):
        added = [rule for rule in rules if rule.lhs == name]
        share = None
        if document.grammar.probabilities is not None:
            old = list(document.alternatives_of(name))
            share = float(f"{1 / (len(old) + len(added)):.{_ROUNDED_DIGITS}g}")
            room = 1 - share * len(added)
            edits += set_probabilities(old, [room * probability_of(each) for each in old])
        edits.append(_insert_rules(document, added, share))
    return edits


def probability_of(alternative: Alternative) -> float:
    return float(alternative.probability.text[1:-1].strip()) if alternative.probability else 0.0


def set_probabilities(alternatives: Sequence[Alternative], values: Sequence[float]) -> list[Edit]:
    edits = []
    for alternative, value in zip(alternatives, values, strict=True):
        text = spell_probability(value, _ROUNDED_DIGITS)
        if alternative.probability is None:
            edits.append(insertion(alternative.extent.end, f" {text}"))
        elif alternative.probability.text != text:
            edits.append(Edit(alternative.probability.span, text))
    return edits


def _insert_rules(document: Document, rules: list[Rule], probability: float | None) -> Edit:
    texts = [spell_rule(rule, probability) for rule in rules]
    lines = document.lines_defining.get(rules[0].lhs)
    if not lines:
        if not document.placed_rules:
            return lines_at_end(document, texts)
        return lines_below(document, document.placed_rules[-1][0], texts)
    is_lexical = rules[0].is_lexical
    alike = [n for n in lines if document.statements[n].rules[-1].is_lexical == is_lexical]
    line = (alike or lines)[-1]
    end = document.layout(line).alternatives[-1].extent.end
    is_word_list = is_lexical and alike and all(rule.is_lexical for rule in rules)
    if is_word_list and text_span(document.lines, end.line).end_column < 80:
        return insertion(end, "".join(f" | {spell_alternative(r, probability)}" for r in rules))
    return lines_below(document, line, texts)
