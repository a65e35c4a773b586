"""Coverage-guided fuzzing of the reader and all that rests on it. See `make fuzz`."""

import sys

import atheris

with atheris.instrument_imports(include=["cfg_ls"]):
    from tests.support.feature_grammars import FEATURE_PIECES
    from tests.support.invariants import assert_invariants
    from tests.support.random_grammars import PIECES

# A byte from 128 up stands for a whole token, so that mutations reach deep into the syntax.
TOKENS = [*PIECES, "S -> ", "\nA -> ", "\n#> ", "0.5 ", "; 1", "[sec]", "%start S\n", "[0.5] | "]


TOKENS += [*FEATURE_PIECES, "S[F=", "\nA[SEM=<", ">] -> ", "] -> ", "\n#= "]


def run(data):
    assert_invariants("".join(chr(b) if b < 128 else TOKENS[b % len(TOKENS)] for b in data[:120]))


if __name__ == "__main__":
    atheris.Setup(sys.argv, run)
    atheris.Fuzz()
