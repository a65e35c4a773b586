"""A test that expects no parse and has an unknown word, so that it passes under any rules."""

from cfg_ls.checks.failed_test import word_span
from cfg_ls.checks.finding import Finding
from cfg_ls.checks.no_parse_fixes import respelling_fixes, setting_fix
from cfg_ls.checks.trailing_comment import trailing_comment
from cfg_ls.prose import quoted
from cfg_ls.suite.helpful_settings import helpful_settings
from cfg_ls.suite.judging import Examiner, Verdict
from cfg_ls.syntax.document import Document

CODE = "vacuous-test"


def applies(verdict: Verdict) -> bool:
    return bool(verdict.passed and not verdict.test.expected and verdict.outcome.reading.unknown)


def describe(document: Document, examiner: Examiner, verdict: Verdict) -> Finding:
    if finding := trailing_comment(CODE, "warning", examiner, verdict):
        return finding
    test, reading = verdict.test, verdict.outcome.reading
    word, span = reading.words[reading.unknown[0]], word_span(verdict, reading.unknown[0])
    advice = helpful_settings(examiner, test.sentence, reading, test.start)
    close = examiner.word_speller.near(word)[:3]
    fixes = [setting_fix(document, advice)] if advice else []
    fixes += respelling_fixes(span, close)
    remedy = f"Did you mean {quoted(close[:1])}?" if close else "Use words that it has."
    message = f"This tests no rule: it passes because the grammar lacks {quoted([word])}. " + (
        f"Set {advice}." if advice else remedy
    )
    return Finding(CODE, "warning", span, message, fixes=lambda: fixes)
