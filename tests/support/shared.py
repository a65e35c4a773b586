"""The public grammars and textbook tables, which live outside the repository."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="../shared, with the public grammars, is not there"
)


def shared_files(*patterns):
    """For parametrize. Without the folder there is one case, which `needs_shared` skips."""
    paths = sorted(path for pattern in patterns for path in SHARED.glob(pattern))
    return [pytest.param(path, id=path.name) for path in paths] or [None]


def text_of(path):
    try:
        return path.read_text(encoding="utf-8")
    except UnicodeDecodeError:
        return path.read_text(encoding="latin-1")


def rows_of(path):
    return [line.split("\t") for line in text_of(path).splitlines()]


def suite_of(name):
    return counts_in(SHARED / "corpora" / f"{name}_sentences.txt")


def counts_in(path):
    """The published parse count and the words of each sentence."""
    pairs = [line.split(":", 1) for line in text_of(path).splitlines() if line[:1].isdigit()]
    return [(int(count), sentence.split()) for count, sentence in pairs]
