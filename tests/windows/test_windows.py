"""The command line and the server on CPython for Windows, under Wine."""

import json
import os
import subprocess
from urllib.parse import quote

import pytest

from tests.support.shared import ROOT
from tests.support.wire import Wire, place

pytestmark = pytest.mark.windows

PYTHON = ["wine", str(ROOT / "build/windows/python/python.exe")]
GRAMMAR = "# cfg-ls: tests = Sätze.TXT\r\n# cfg-ls: include = words\\n.cfg\r\nS->N 'é'\r\n"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    own = os.environ | {"WINEPREFIX": str(tmp_path_factory.mktemp("wine")), "LC_ALL": "C.UTF-8"}
    own |= {"WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree=;mshtml="}
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    subprocess.run(["wineserver", "--persistent"], env=own, check=True, **quiet)
    subprocess.run([*PYTHON, "-c", "import winreg"], env=own, check=True, **quiet)
    yield own
    subprocess.run(["wineserver", "--kill"], env=own, check=True)


@pytest.fixture
def folder(tmp_path):
    (own := tmp_path / "hw 1 (ü)").mkdir()
    (own / "words").mkdir()
    (own / "words/n.cfg").write_bytes("N -> '猫'\r\n".encode())
    (own / "a.cfg").write_bytes(GRAMMAR.encode())
    (own / "b.cfg").write_bytes(b"S -> 'b'\n#> b\n")
    (own / "sätze.txt").write_bytes("猫 é\r\né\r\n".encode("utf-16"))
    return own


@pytest.fixture
def run(environment, folder):
    def running(*arguments, stdin=b""):
        command = [*PYTHON, "-m", "cfg_ls", *arguments]
        done = subprocess.run(
            command, cwd=folder, env=environment, input=stdin, capture_output=True, timeout=300
        )
        assert b"Traceback" not in done.stderr, done.stderr.decode()
        return done.stdout.decode()

    return running


def test_patterns_and_letters_outside_ascii(run):
    results = json.loads(run("test", "*.cfg", "--format=json"))
    assert [(each["sentence"], each["passed"]) for each in results] == [
        ("猫 é", True),
        ("é", False),
        ("b", True),
    ]
    assert run("parse", "a.cfg", "猫 é", "--format=brackets").strip() == "(S (N 猫) é)"


def test_line_ends(run, folder):
    run("check", "--fix", "a.cfg")
    run("format", "*.cfg")
    assert (folder / "a.cfg").read_bytes() == GRAMMAR.replace("->", " -> ").encode()
    assert (folder / "b.cfg").read_bytes() == b"S -> 'b'\n#> b\n"
    assert run("format", "-", stdin=b"S->'a'\r\n#> a\r\n").splitlines() == ["S -> 'a'", "#> a"]


def test_grading_to_a_spreadsheet(run, folder):
    run("grade", "?.cfg", "--sentences=sätze.txt", "--format=csv", "--output=marks.csv")
    rows = (folder / "marks.csv").read_bytes().decode("utf-8-sig").split("\r\n")
    assert [row[:10] for row in rows[1:]] == ["a.cfg,1,2,", "b.cfg,0,2,", ""]


def test_the_server_with_the_uris_of_vs_code(environment, folder):
    base = f"file:///z%3A{quote(str(folder))}"
    grammar, sentences = f"{base}/a.cfg", f"{base}/{quote('sätze.txt')}"
    with Wire([*PYTHON, "-m", "cfg_ls", "serve"], env=environment) as wire:
        wire.initialize(root=base)
        wire.open(grammar, GRAMMAR)
        assert [test["passed"] for test in wire.results(grammar)[-1]["tests"]] == [True, False]
        wire.open(sentences, "猫 é\r\n猫 é\r\n猫\r\n", "nltkcfg-sentences")
        assert wire.diagnostics(sentences, len)[0]["range"]["start"]["line"] == 2
        changes = wire.about("rename", grammar, position=place(2, 6), newName="e")["result"]
        assert set(changes["changes"]) == {grammar, sentences}
        wire.process.stdin.close()
