"""The command line on a real terminal."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest

pty = pytest.importorskip("pty")


def on_terminal(*arguments, **environment):
    reader, writer = pty.openpty()
    command = [sys.executable, "-m", "cfg_ls", *map(str, arguments)]
    environment = os.environ | {"LANG": "C.UTF-8", "NO_COLOR": "", "TERM": "xterm"} | environment
    with subprocess.Popen(command, stdout=writer, stderr=writer, env=environment):
        os.close(writer)
        output = b""
        with suppress(OSError):
            while data := os.read(reader, 9999):
                output += data
    os.close(reader)
    return output.decode()


def test_a_grammar_cannot_steer_the_terminal(tmp_path):
    (path := tmp_path / "g.cfg").write_text("# \x1b]0;title\x07\nS -> '\x1b[2J'\n")
    shown = on_terminal("convert", path, "--to=nltk")
    assert "\x1b" not in shown and "\\x1b[2J" in shown


def test_a_dumb_terminal_gets_no_escape_codes(tmp_path):
    (path := tmp_path / "g.cfg").write_text("S -> S S | 'a' | 'b'\n#> a\n")
    assert "\x1b[" in on_terminal("test", path)
    assert "\x1b" not in on_terminal("test", path, TERM="dumb")
    assert "\x1b" not in on_terminal(
        "diff", path, path, "--max-length=40", "--seconds=1", TERM="dumb"
    )
