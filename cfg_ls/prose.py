"""Numbers, lists and quotations as messages spell them."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal

_LONGEST_QUOTATION = 60
_SHORT_WORDS = {"the", "it", "this", "that", "no", "not", "if", "and", "or", "is", "one", "line"}


def digits(count: int | float) -> str:
    """Exact at any size, which `str` is not: it refuses thousands of digits."""
    return "infinitely many" if count == math.inf else str(Decimal(count))


def brief(count: int | float) -> str:
    return f"about {Decimal(count):.2e}" if 10**24 < count < math.inf else digits(count)


def counted(count: int | float, noun: str) -> str:
    return f"{brief(count)} {noun}{'' if count == 1 else 's'}"


def parses(count: int | float) -> str:
    return counted(count, "parse") if count else "no parse"


def probability_text(probability: Decimal) -> str:
    if not probability.is_finite():
        return "∞"
    mantissa, mark, exponent = (
        f"{probability:.4{'e' if 0 < probability < 1e-4 else 'g'}}".partition("e")
    )
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + mark + exponent


def listed(items: Sequence[object], conjunction: str = "and", most: int = 6) -> str:
    names = [str(item) for item in items[: most if len(items) > most + 1 else None]]
    if len(items) > len(names):
        names.append(f"{len(items) - len(names)} others")
    return (
        f"{', '.join(names[:-1])} {conjunction} {names[-1]}" if len(names) > 1 else "".join(names)
    )


def quoted(words: Iterable[str]) -> str:
    return f"“{shortened(' '.join(words))}”"


def named(symbol: object) -> str:
    """A category for running text, in quotes if it could be taken for a word of the message."""
    name = str(symbol)
    is_wordlike = name.islower() or name.lower() in _SHORT_WORDS or not any(map(str.isalnum, name))
    return quoted([name]) if is_wordlike and isinstance(symbol, str) else name


def shortened(text: str, most: int = _LONGEST_QUOTATION) -> str:
    return text if len(text) <= most else f"{text[: most // 2]} … {text[3 - most // 2 :]}"
