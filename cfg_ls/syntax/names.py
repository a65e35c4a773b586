"""Which names NLTK accepts for a category."""

import re
import unicodedata
from functools import lru_cache

_ASCII_NAME = re.compile(r"[\w/][\w/^<>-]*", re.ASCII)
# NLTK matches \w with the `regex` module, where it covers these and `re`'s does not.
_OTHER_LETTERS = re.compile(
    "[\u200c\u200d\u24b6-\u24e9\U0001f130-\U0001f149\U0001f150-\U0001f169\U0001f170-\U0001f189]"
)
_SIGN_NAMES = {
    ".": "PERIOD",
    ",": "COMMA",
    ":": "COLON",
    "$": "DOLLAR",
    "``": "OPEN_QUOTE",
    "''": "CLOSE_QUOTE",
    "#": "HASH",
}


def is_nltk_name(name: str) -> bool:
    if not name.isascii():
        name = "".join("a" if _is_letter(character) else character for character in name)
    return _ASCII_NAME.fullmatch(name) is not None


@lru_cache(maxsize=4096)
def is_feature_grammar_name(name: str) -> bool:
    return name == "[]" or (
        is_nltk_name(f"a{name.removeprefix('?')}") and not set(name) & {*"^<>/"}
    )


def _is_letter(character: str) -> bool:
    category = unicodedata.category(character)
    # "Cn" is a character that this Python does not know yet, and most new ones are letters.
    return (
        category[0] in "LM"
        or category in ("Nd", "Nl", "Pc", "Cn")
        or _OTHER_LETTERS.match(character) is not None
    )


def nltk_name_for(name: str, has_features: bool = False) -> str:
    """The nearest name that NLTK accepts: PRPS for PRP$, N_bar for N', COMMA for a comma."""
    if name in _SIGN_NAMES:
        return _SIGN_NAMES[name]
    name = re.sub(r"(?<=[<-])(?:``|''|[.,:$#])(?=[->])", lambda sign: _SIGN_NAMES[sign[0]], name)
    name = re.sub("['′’]", "_bar", name.strip("-@").replace("$", "S"))
    name = "".join(c if is_nltk_name(f"a{c}") else "_" for c in name).lstrip("^<>-")
    name = re.sub("[<>^/]", "_", name) if has_features else name
    return name if name.strip("_") else "SIGN"
