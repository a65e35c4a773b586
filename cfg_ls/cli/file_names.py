"""From what was typed to the files that it stands for."""

import glob
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from cfg_ls.sources.grammars import is_python
from cfg_ls.sources.neighbours import entries_of, is_named_like_a_grammar, natural_order


def expanded(names: Iterable[str]) -> list[str]:
    """Patterns are matched here too, since a Windows shell leaves them as they are."""
    found = []
    for name in names:
        is_pattern = glob.has_magic(name) and not os.path.lexists(name)
        matches = sorted(glob.glob(name, recursive=True), key=natural_order) if is_pattern else []
        found += matches or [name]
    return found


def grammar_files_in(folder: Path) -> Iterator[Path]:
    """At any depth."""
    for path in filter(is_searched, entries_of(folder)):
        if path.is_dir() and not path.is_symlink():
            yield from grammar_files_in(path)
        elif is_named_like_a_grammar(path) or is_python(path):
            yield path


def is_searched(path: Path) -> bool:
    """Not what is hidden, or belongs to Python's own tools."""
    is_foreign = path.name in ("node_modules", "site-packages", "setup.cfg", "pyvenv.cfg")
    is_environment = os.path.exists(path / "pyvenv.cfg")
    return not (path.name.startswith((".", "__")) or is_foreign or is_environment)
