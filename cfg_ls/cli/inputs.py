"""The files that a command was given."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from cfg_ls.cli.arguments import Arguments
from cfg_ls.cli.terminal import CANNOT_RUN, SUCCESS, tell
from cfg_ls.ide.snapshot import Snapshot
from cfg_ls.ide.suites import SentenceFile, Suite, load_suites, sentence_files, texts_in
from cfg_ls.limits import CannotRunError, LimitError
from cfg_ls.sources.files import Source, read_file, read_stream, write_file
from cfg_ls.syntax.settings import settings_from
from cfg_ls.work import report_progress


class GrammarFile(NamedTuple):
    name: str
    path: Path | None
    source: Source
    snapshot: Snapshot


def open_grammar(name: str, arguments: Arguments) -> GrammarFile:
    defaults, complaints = settings_from(vars(arguments))
    if complaints:
        raise CannotRunError(complaints[0])
    path = None if name == "-" else Path(name)
    if path is None:
        name = "<stdin>"
        source = read_stream(sys.stdin.buffer, name, arguments.encoding)
    else:
        source = read_file(path, arguments.encoding)
    report_progress(f"Reading {name}")
    try:
        file = GrammarFile(name, path, source, Snapshot(source.lines, defaults))
    except LimitError as error:
        raise LimitError(f"{name}: {error}") from error
    if source.guess and not file.snapshot.document.foreign_format:
        tell(f"{name} is {source.guess}")
    return file


def open_to_use(name: str, arguments: Arguments) -> GrammarFile:
    """For commands other than `check`, which must not pass over an unreadable line in silence."""
    file = open_grammar(name, arguments)
    document = file.snapshot.document
    if document.foreign_format:
        raise CannotRunError(f"{file.name}: {document.foreign_format.message}")
    for span, message in document.problems[:5]:
        tell(f"{file.name}:{span.line + 1}: line left out. {message}")
    if len(document.problems) > 5:
        tell(f"{file.name}: more lines were left out. cfg-ls check lists them.")
    return file


def save(file: GrammarFile, lines: Sequence[str]) -> None:
    assert file.path is not None
    write_file(file.path, file.source._replace(lines=list(lines)))


def open_suites(
    file: GrammarFile, arguments: Arguments, extra: Sequence[str] = ()
) -> tuple[list[Suite], bool]:
    """The suites, and whether all of them could be read."""
    named = {Path(name) for name in extra}

    def read(path: Path) -> Sequence[str]:
        source = read_file(path, arguments.encoding, regular_only=path not in named)
        if source.guess:
            tell(f"{path} is {source.guess}")
        return source.lines

    # A grammar on standard input finds its sentence files in the current folder.
    files = sentence_files(file.snapshot.document, file.path or Path("-"))
    known = {each.path.absolute() for each in files}
    added = (path for name in extra for path in texts_in(Path(name)))
    files += [SentenceFile(path) for path in added if path.absolute() not in known]
    suites, findings = load_suites(file.snapshot, file.path, files, read)
    for finding in findings:
        tell(finding.message)
    problems = [(suite.path, problem) for suite in suites for problem in suite.problems]
    for path, (span, message) in problems:
        tell(f"{path}:{span.line + 1}: line left out. {message}")
    return suites, not findings and not problems


def for_each_file(arguments: Arguments, handle: Callable[[str], int]) -> int:
    """One file that cannot be read does not keep the others from their turn."""
    status = SUCCESS
    for name in arguments.files:
        try:
            status = max(status, handle(name))
        except CannotRunError as error:
            tell(str(error))
            status = CANNOT_RUN
    return status
