"""The tests of a grammar: its own lines, and its sentence files."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cfg_ls.checks.finding import Finding
from cfg_ls.ide.snapshot import FileView, Snapshot, grammar_view
from cfg_ls.limits import CannotRunError
from cfg_ls.sources.files import read_file
from cfg_ls.syntax.document import Document
from cfg_ls.syntax.errors import Problem
from cfg_ls.syntax.sentence_files import read_sentence_file
from cfg_ls.syntax.spans import Span, on_line
from cfg_ls.syntax.statements import SETTING_MARK
from cfg_ls.syntax.testlines import with_meanings

_GRAMMAR_SUFFIXES = (".cfg", ".pcfg", ".fcfg")
_MOST_NEIGHBOURS_READ = 20
_MOST_NEIGHBOURS_TRIED = 100


class SentenceFile(NamedTuple):
    path: Path
    must_parse: bool = True
    """What a line without a prefix expects."""
    setting: Span | None = None


class Suite(NamedTuple):
    path: Path | None
    view: FileView
    problems: Sequence[Problem] = ()
    """The lines of a sentence file that cannot be read."""


def sentence_files(document: Document, grammar_path: Path | None) -> list[SentenceFile]:
    """An unsaved grammar has no folder, so only an absolute path can name a file for it."""
    folder = grammar_path.parent if grammar_path else Path()
    files: dict[Path, SentenceFile] = {}
    for key, (value, *_), _, span in document.setting_lines:
        if key in ("tests", "negative-tests") and (grammar_path or Path(value).is_absolute()):
            path = Path(os.path.normpath(folder / value))
            for each in texts_in(path):
                files.setdefault(each, SentenceFile(each, key == "tests", span))
    if grammar_path and os.path.isfile(beside := _beside(grammar_path)):
        files.setdefault(beside, SentenceFile(beside))
    return list(files.values())


def texts_in(path: Path) -> list[Path]:
    """A folder stands for its .txt files, with 2.txt before 10.txt."""
    with suppress(OSError, ValueError):
        if texts := [each for each in path.iterdir() if each.suffix.lower() == ".txt"]:
            return sorted(
                texts, key=lambda each: re.sub(r"\d+", lambda n: n[0].zfill(9), each.name)
            )
    return [path]


def likely_sentence_files(snapshot: Snapshot, grammar_path: Path) -> list[str]:
    """The text files and folders beside a grammar in which most words are the grammar's."""
    settings = snapshot.document.settings._replace(case="ignore", punctuation="ignore")
    lexicon, found = snapshot.examiner.under(settings).lexicon, []
    with suppress(OSError, ValueError):
        for path in sorted(grammar_path.parent.iterdir())[:_MOST_NEIGHBOURS_TRIED]:
            first = texts_in(path)[0]
            if first.suffix.lower() not in (".txt", ".tsv", ".csv", ".sen") or not first.is_file():
                continue
            with first.open(encoding="utf-8", errors="replace") as stream:
                reading = lexicon.read(stream.read(1_000))
            if 2 * len(reading.unknown) < len(reading.words):
                found.append(path.name)
    return found


def mentioned_categories(suites: Sequence[Suite]) -> set[str]:
    """Those that the sentence files name."""
    return {name for suite in suites[1:] for t in suite.view.tests for name, _ in t.categories}


def is_named_like_a_grammar(path: Path) -> bool:
    return path.suffix.lower() in _GRAMMAR_SUFFIXES


def grammar_naming(sentence_path: Path) -> Path | None:
    """The saved grammar that a sentence file belongs to, in its folder or the one above."""
    neighbours: list[Path] = []
    for folder in sentence_path.parents[:2]:
        with suppress(OSError, ValueError):
            neighbours += sorted(filter(is_named_like_a_grammar, folder.iterdir()))
    for path in neighbours:
        if _beside(path) == sentence_path:
            return path
    for path in neighbours[:_MOST_NEIGHBOURS_READ]:
        with suppress(CannotRunError):
            lines = read_file(path, regular_only=True).lines
            settings = Document([line for line in lines if SETTING_MARK.match(line.lstrip())])
            if any(file.path == sentence_path for file in sentence_files(settings, path)):
                return path
    return None


def load_suites(
    snapshot: Snapshot,
    grammar_path: Path | None,
    files: Sequence[SentenceFile],
    read: Callable[[Path], Sequence[str]],
) -> tuple[list[Suite], list[Finding]]:
    """The grammar's own suite comes first. A file that cannot be read becomes a finding."""
    suites, findings = [Suite(grammar_path, grammar_view(snapshot))], []
    for path, must_parse, setting in files:
        try:
            lines = read(path)
        except CannotRunError as error:
            findings.append(
                Finding("test-failed", "error", setting or on_line(0, 0, 0), str(error))
            )
            continue
        tests, problems, doubt = read_sentence_file(
            lines, must_parse, snapshot.examiner.lexicon.knows
        )
        tests = with_meanings(tests, lines) if snapshot.document.has_features else tests
        suites.append(Suite(path, FileView(snapshot, lines, tests, False, doubt), problems))
    return suites, findings


def _beside(grammar_path: Path) -> Path:
    return Path(os.path.normpath(grammar_path.parent / f"{grammar_path.stem}_sentences.txt"))
