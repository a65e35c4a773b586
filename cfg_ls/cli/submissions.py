"""What a class handed in. A submission reads nothing outside its own folder."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from cfg_ls.cli.file_names import expanded, grammar_files_in, is_searched
from cfg_ls.cli.inputs import Files
from cfg_ls.sources.grammars import GrammarSource, grammars_in, without_settings
from cfg_ls.sources.neighbours import entries_of
from cfg_ls.sources.texts import Text
from cfg_ls.syntax.document import Document


class Submission(NamedTuple):
    path: Path
    """A file, or a student's folder that has none."""
    home: Path
    is_expected: bool
    """It gets a row even if it holds no grammar."""


def submissions_in(names: Sequence[str]) -> list[Submission]:
    """In a folder, each file and each folder is one student's."""
    found: list[Submission] = []
    for path in map(Path, expanded(names)):
        if not os.path.isdir(path):
            found.append(Submission(path, path.parent, True))
            continue
        files, before = list(grammar_files_in(path)), len(found)
        for entry in filter(is_searched, entries_of(path)):
            if entry in files:
                found.append(Submission(entry, path, True))
            elif os.path.isdir(entry):
                inside = [each for each in files if each.is_relative_to(entry)]
                found += [Submission(each, entry, False) for each in inside or [entry]]
        found += [Submission(path, path, True)] * (len(found) == before)
    return list({each.path: each for each in found}.values())


def grammars_of(submission: Submission, encoding: str | None) -> list[GrammarSource]:
    """With the student's own settings turned into comments."""
    if os.path.isdir(submission.path):
        return []
    files = Files(encoding, [submission.home])
    sources = grammars_in(files.read(submission.path), files)
    return [without_settings(source) for source in sources]


def whole_grammars_in(source: GrammarSource, start: str) -> Iterator[Text]:
    """The included files that are not a part, such as a lexicon, but could be someone's work."""
    for text in source.map.texts:
        if text not in source.hosts:
            grammar = Document(text.lines).grammar
            yield from [text] * (start in grammar.rules_of and not grammar.undefined)
