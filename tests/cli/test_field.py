"""Small likenesses of public projects, each with what must happen."""

import re
import shlex
import shutil

import pytest

from tests.support.command_line import Run
from tests.support.shared import SHARED, needs_shared, rows_of

ROWS = rows_of(SHARED / "field/expected.tsv")[1:] if SHARED.is_dir() else [[""] * 5]


@needs_shared
@pytest.mark.parametrize("row", ROWS, ids=[row[0] for row in ROWS])
def test_field(row, tmp_path):
    command, status, has, lacks, _ = row
    folder = shutil.copytree(SHARED / "field", tmp_path / "field", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    arguments = shlex.split(command)
    run = Run(*arguments, cwd=folder)
    output = run.out + run.err
    if "--fix" in arguments:
        output = (folder / arguments[-1]).read_text(encoding="utf-8")
    assert status in ("*", str(run.status)), output
    assert re.search(has, output), output
    assert not (lacks and re.search(lacks, output)), output
