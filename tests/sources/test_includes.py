import nltk
import pytest

import cfg_ls
from tests.support.command_line import Run
from tests.support.nltk_peer import meaning, meaning_in_nltk

MAIN = "# cfg-ls: include = words/lexicon.cfg\nS -> N V\n#> owls hoot\n"
LEXICON = "# cfg-ls: include = verbs.cfg\n%start N\nN -> 'owls'\n#> hoot\n"


@pytest.fixture
def project(tmp_path):
    (tmp_path / "words").mkdir()
    (tmp_path / "main.cfg").write_text(MAIN)
    (tmp_path / "words/lexicon.cfg").write_text(LEXICON)
    (tmp_path / "words/verbs.cfg").write_text("V -> 'hoot'")
    return tmp_path


def test_rules_and_tests_span_the_files(project):
    expected = nltk.CFG.fromstring("S -> N V\nN -> 'owls'\nV -> 'hoot'")
    assert meaning(cfg_ls.load(project / "main.cfg")) == meaning_in_nltk(expected)
    results = Run("test", "main.cfg", "--format=json", cwd=project).json
    assert [(r["file"], r["line"], r["passed"]) for r in results] == [
        ("main.cfg", 3, True),
        ("words/lexicon.cfg", 4, False),
    ]
    printed = Run("convert", "main.cfg", "--to=nltk", cwd=project).out
    assert meaning_in_nltk(nltk.CFG.fromstring(printed)) == meaning_in_nltk(expected)
    assert Run("check", "-", "--strict", stdin=printed).status == 0


def test_a_finding_and_its_fix_are_in_the_included_file(project):
    (project / "words/verbs.cfg").write_text("V->'hoot'")
    assert "words/verbs.cfg:1:" in Run("check", "main.cfg", cwd=project).out
    assert Run("check", "--fix", "--strict", "main.cfg", cwd=project).status == 0
    assert (project / "words/verbs.cfg").read_text() == "V -> 'hoot'"
    assert (project / "words/lexicon.cfg").read_text() == LEXICON


def test_an_included_file_is_checked_as_a_part(project):
    alone = Run("check", "--strict", "words/verbs.cfg", cwd=project)
    assert alone.status == 0 and "is part of main.cfg" in alone.err
    assert Run("check", ".", cwd=project).out.count("0 warnings") == 1


@pytest.mark.parametrize(
    ("verbs", "message"),
    [
        (
            "# cfg-ls: include = ../main.cfg\nV -> 'hoot'",
            "main.cfg → lexicon.cfg → verbs.cfg → main",
        ),
        ("# cfg-ls: include = gone.cfg", "gone.cfg: No such file"),
    ],
)
def test_a_loop_or_a_missing_file_gets_one_message(project, verbs, message):
    (project / "words/verbs.cfg").write_text(verbs)
    [finding] = Run("check", "main.cfg", "--format=json", cwd=project).json
    assert finding["file"] == "words/verbs.cfg" and message in finding["message"]


def test_the_lexicon_beside_a_grammar_is_offered(tmp_path):
    (tmp_path / "g.cfg").write_text("S -> N V")
    (tmp_path / "other.cfg").write_text("S -> N V\nN -> 'a'\nV -> 'b'")
    assert "include" not in Run("check", "g.cfg", cwd=tmp_path).err
    (tmp_path / "words.cfg").write_text("N -> 'a'\nV -> 'b'")
    assert "include = words.cfg" in Run("check", "g.cfg", cwd=tmp_path).err


def test_a_whole_grammar_is_tested_as_itself(tmp_path):
    (tmp_path / "base.cfg").write_text("S -> 'a' | 'c' 'c'\n#> *c")
    (tmp_path / "more.cfg").write_text("# cfg-ls: include = base.cfg\nS -> 'c'")
    assert "base.cfg: 1 passed" in Run("test", "base.cfg", cwd=tmp_path).out


@pytest.mark.parametrize(
    ("command", "target"), [("generate", "v.cfg"), ("test", "g_sentences.txt")]
)
def test_the_output_replaces_nothing_that_was_read(tmp_path, command, target):
    files = {
        "g.cfg": "# cfg-ls: include = v.cfg\nS -> V",
        "v.cfg": "V -> 'go'",
        "g_sentences.txt": "go",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    run = Run(command, "g.cfg", "--output", target, cwd=tmp_path)
    assert run.status == 2 and (tmp_path / target).read_text() == files[target]
