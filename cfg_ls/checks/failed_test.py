"""A test line whose sentence does not do what it says."""

from collections.abc import Iterator, Sequence

from cfg_ls.checks import undefined
from cfg_ls.checks.finding import Finding, Fix
from cfg_ls.checks.meanings import wrong_meaning
from cfg_ls.checks.unreadable import broken_line_with, broken_rule_of
from cfg_ls.edits.rules import add_rules
from cfg_ls.edits.settings import set_setting, set_start
from cfg_ls.explore.choices import choice_points
from cfg_ls.grammar.rules import Rule, Word
from cfg_ls.grammar.tree import Tree, rules_in
from cfg_ls.limits import LimitError
from cfg_ls.prose import counted, listed, parses, quoted, shortened
from cfg_ls.suite.failure import Failure
from cfg_ls.suite.helpful_settings import Advice
from cfg_ls.suite.judging import Examiner, Verdict
from cfg_ls.suite.leaks import describe_leak
from cfg_ls.suite.repair import find_repairs
from cfg_ls.suite.tokens import is_punctuation
from cfg_ls.syntax.categories import read_category
from cfg_ls.syntax.document import Document
from cfg_ls.syntax.errors import Problem
from cfg_ls.syntax.formulas import FeatureError
from cfg_ls.syntax.names import is_nltk_name
from cfg_ls.syntax.occurrences import namer_for
from cfg_ls.syntax.spans import Edit, Span, on_line
from cfg_ls.syntax.testlines import Fragment, TestLine, spell_test

CODE = "test-failed"
_CATEGORIES_OFFERED = 5
_GOOD_TESTS_CONSULTED = 50


def describe(
    document: Document, examiner: Examiner, verdict: Verdict, suite: Sequence[TestLine]
) -> Finding:
    """For a test that failed, or that a limit kept from being judged."""
    test, outcome, _ = verdict
    if outcome.refusal:
        return Finding(CODE, "warning", test.span, f"Not judged. {outcome.refusal}")
    failure = Failure(examiner, test.sentence, outcome.reading, test.start, document.line_of)
    if test.scope and (problem := _unreadable_scope(document, test.scope)):
        return Finding(CODE, "error", *problem)
    if test.scope and failure.start not in examiner.grammar.rules_of:
        return Finding(CODE, "error", test.scope.span, failure.message, test.scope.text)
    if outcome.parses and test.meanings and (finding := wrong_meaning(CODE, verdict)):
        return finding
    if isinstance(test.expected, Tree):
        return _unlicensed_tree(document, examiner, test, test.expected, failure)
    if outcome.parses:
        pin = list(pin_count(verdict))
        message = _leak(document, examiner, verdict, suite) or _wrong_count(examiner, verdict)
        return Finding(CODE, "error", test.span, message, fixes=lambda: pin)
    span = test.span if failure.stuck_at is None else word_span(verdict, failure.stuck_at)
    if failure.blocked and (end := failure.blocked.extent[1]) > (failure.stuck_at or 0):
        span = span.through(word_span(verdict, end - 1))
    for word in (outcome.reading.words[index] for index in outcome.reading.unknown[:1]):
        if (line := broken_line_with(document, word)) is not None:
            where = f"line {line + 1} of the grammar, which cannot be read"
            return Finding(CODE, "error", span, f"{quoted([word])} is on {where}. Mend that first.")

    if failure.start not in examiner.grammar.rules_of and (
        cause := broken_rule_of(document, failure.start)
    ):
        return Finding(CODE, "error", test.span, f"No parse: {cause.message}. Mend that first.")

    def fixes() -> Iterator[Fix]:
        if failure.advice:
            yield setting_fix(document, failure.advice)
        if not outcome.reading.unknown and failure.better_start and not test.scope:
            name = failure.better_start
            yield Fix(f"Add %start {name}", [set_start(document, name)])
            return
        if outcome.reading.unknown:
            yield from _unknown_word_fixes(document, examiner, failure, test, span, suite)
        for rule, breaks, _ in find_repairs(examiner, failure, test, suite):
            warning = f" (but then {quoted([breaks.sentence])} fails)" if breaks else ""
            if _can_be_written(rule):
                yield Fix(f"Add {rule}{warning}", add_rules(document, [rule]))

    return Finding(CODE, "error", span, failure.message, fixes=fixes)


def setting_fix(document: Document, advice: Advice) -> Fix:
    edits = [set_setting(document, key, value) for key, value in advice.settings.items()]
    return Fix(f"Set {advice}", edits)


def word_span(verdict: Verdict, index: int) -> Span:
    start, end = verdict.outcome.reading.places[index]
    line, column = verdict.test.sentence_span.start
    return on_line(line, column + start, column + end)


def pin_count(verdict: Verdict) -> Iterator[Fix]:
    test, count = verdict.test, verdict.outcome.parses
    if isinstance(count, int) and (isinstance(test.expected, bool) or test.expected != count):
        scope = test.scope.text if test.scope else None
        edit = Edit(test.span, spell_test(count, test.sentence, scope))
        yield Fix(f"Expect {parses(count)}", [], test_edits=[edit])


def _unreadable_scope(document: Document, scope: Fragment) -> Problem | None:
    try:
        if document.has_features:
            read_category(scope.text)
    except FeatureError as error:
        return Problem(scope.span, error.message)
    return None


def _leak(
    document: Document, examiner: Examiner, verdict: Verdict, suite: Sequence[TestLine]
) -> str | None:
    if verdict.test.expected or not document.has_features:
        return None
    good = [each for each in map(examiner.judge, suite[:_GOOD_TESTS_CONSULTED]) if each.passed]
    tree, *good_trees = (
        examiner.forest(outcome.reading, test.start).tree(0)
        for test, outcome, _ in [verdict, *good]
        if outcome.parses
    )
    leak = describe_leak(tree, good_trees, document.line_of)
    return leak and f"This should not parse. {leak}"


def _wrong_count(examiner: Examiner, verdict: Verdict) -> str:
    test, outcome, _ = verdict
    has = parses(outcome.parses or 0)
    try:
        forest = examiner.forest(outcome.reading, test.start)
        if not test.expected:
            tree = forest.tree(0)
            rules = list(dict.fromkeys(rules_in(tree)))
            used = [rule for rule in rules if not rule.is_lexical] or rules
            return (
                f"This should not parse, but it has {has}: {shortened(str(tree), 200)}. "
                f"The tree uses {listed(used)}."
            )
        points, _ = choice_points(forest, most=1)
    except LimitError:
        points = []
    assert isinstance(test.expected, int)
    message = f"Expected {counted(test.expected, 'parse')}, but found {has}."
    if points and (outcome.parses or 0) > test.expected:
        point = points[0]
        rules = list(dict.fromkeys(option.rule for option in point.options))
        ways = listed(rules, "or", most=3) if rules[1:] else f"{rules[0]} in more than one way"
        words = quoted(outcome.reading.words[point.start : point.end])
        message += f" The {point.category} {words} can be built by {ways}."
    return message


def _unlicensed_tree(
    document: Document, examiner: Examiner, test: TestLine, tree: Tree, failure: Failure
) -> Finding:
    if failure.start != tree.label:
        message = f"The test is for {test.start}, but the top of the tree is {tree.label}."
        return Finding(CODE, "error", test.labels[0].span, message)
    if not (missing := examiner.missing_rules(tree)):
        parses = examiner.judge(test).outcome.parses
        message = "The features do not allow this tree." if parses else failure.message
        return Finding(CODE, "error", test.span, message)
    rules = map(examiner.lexicon.respelled, rules_in(tree))
    span = next(
        label.span for label, rule in zip(test.labels, rules, strict=True) if rule in missing
    )

    def fixes() -> Iterator[Fix]:
        if all(map(_can_be_written, missing)):
            yield Fix(f"Add {listed(missing, most=2)}", add_rules(document, missing))

    message = f"The grammar does not license this tree. It lacks {listed(missing, most=10)}."
    return Finding(CODE, "error", span, message, fixes=fixes)


def _unknown_word_fixes(
    document: Document,
    examiner: Examiner,
    failure: Failure,
    test: TestLine,
    span: Span,
    suite: Sequence[TestLine],
) -> Iterator[Fix]:
    index = failure.reading.unknown[0]
    word = failure.reading.words[index]
    if word in examiner.grammar.undefined:
        names = list(filter(undefined.Guesses(document).is_word, examiner.grammar.undefined))
        names = names if word in names else [word]
        title = f"Quote all {len(names)} words" if names[1:] else f"Quote {Word(word)}"
        yield Fix(f"{title} in the grammar", undefined.quote(document, names))
        return
    if failure.advice and (is_punctuation(word) or "tokens" in failure.advice.settings):
        return
    close = examiner.word_speller.near(word)[:3]
    for other in close:
        yield Fix(f"Change to {quoted([other])}", [], test_edits=[Edit(span, other)])
    if not Word(word).can_be_quoted:
        return
    names = list(filter(is_nltk_name, failure.categories_for(index)))
    is_last = len({failure.reading.words[other] for other in failure.reading.unknown}) == 1
    for name in names[:_CATEGORIES_OFFERED]:
        title = f"Add {quoted([word])} to {name}" + " (the sentence then parses)" * is_last
        yield Fix(title, add_rules(document, [Rule(name, (Word(word),))]))
    for other in [other for other in close if other.casefold() == word.casefold()][:1]:
        yield from _other_spelling(document, examiner, word, other)
    if not names and not close:
        entry = Rule(namer_for(document).for_word(word), (Word(word),))
        trial = examiner.with_rule(entry)
        rest = Failure(trial, test.sentence, trial.read(test.sentence, test.start), test.start)
        for rule, _, _ in find_repairs(trial, rest, test, suite):
            if entry.lhs in rule.rhs and _can_be_written(rule):
                title = f"Give {quoted([word])} a new category, and add {rule}"
                yield Fix(title, add_rules(document, [rule, entry]))


def _other_spelling(document: Document, examiner: Examiner, word: str, known: str) -> Iterator[Fix]:
    """For a word that has no category of its own, because it stands inside longer rules."""
    if known not in examiner.grammar.categories_of:
        rules = [
            Rule(lhs, tuple(Word(word) if symbol == Word(known) else symbol for symbol in rhs))
            for lhs, rhs in examiner.grammar.rules
            if Word(known) in rhs
        ]
        yield Fix(f"Add {listed(rules, most=2)}", add_rules(document, rules))


def _can_be_written(rule: Rule) -> bool:
    return all(
        is_nltk_name(symbol) if isinstance(symbol, str) else symbol.can_be_quoted
        for symbol in (rule.lhs, *rule.rhs)
    )
