"""The letters that stand for the delay, and for an element of the field."""

import re
from functools import lru_cache

_SPELT = ("alpha", "beta", "gamma", "delta", "zeta", "theta", "lambda", "xi", "omega")
_GREEK = "\u03b1\u03b2\u03b3\u03b4\u03b6\u03b8\u03bb\u03be\u03c9"
_LETTER_OF = dict(zip(_SPELT, _GREEK, strict=True))
_SAME_AS = {"\u03b1": "a", "\u03c9": "w", "d": "D"}

ELEMENT = rf"(?:\\?(?:{'|'.join(_SPELT)})|[awb{_GREEK}])"
DELAYS = frozenset("DzxZX")
ARGUMENTS = frozenset("Dzx")  # as in g(D)
ELEMENTS = frozenset(f"awbg{_GREEK}")
# Authors use these for either, so they are read only where one of the two is ruled out.
EITHER = frozenset("tsyu")
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
TO_DIGITS = str.maketrans(f"{SUPERSCRIPTS}{SUBSCRIPTS}⁻⁽⁾", "01234567890123456789-()")

_FACTOR = rf"(?:([aw{_GREEK}])([2-9]|[1-9]\d{{1,4}})?|([DxX])([2-9]|[1-9]\d{{1,4}}|(?<=D)[01])|([DdzxZX]))"
_PRODUCT = re.compile(f"{_FACTOR}{_FACTOR}?")
_MAGMA_OR_SAGE = re.compile(r"(?:\$|[A-Z]\w?)\.1|z\d{1,2}")


def letter(name: str) -> str:
    """One spelling for alpha, a and their like."""
    short = _LETTER_OF.get(name.lstrip("\\"), name)
    return _SAME_AS.get(short, short)


@lru_cache(maxsize=4096)
def factors(name: str) -> tuple[tuple[str, int], ...] | None:
    """The letters of a name such as aD or D3, each with its power; None for a word."""
    if letter(name) in DELAYS | ELEMENTS | EITHER or _MAGMA_OR_SAGE.fullmatch(name):
        return ((letter(name), 1),)
    found = _PRODUCT.fullmatch(re.sub("|".join(_SPELT), lambda word: _LETTER_OF[word[0]], name[:40]))
    if found is None:
        return None
    parts = (found.groups()[:5], found.groups()[5:])
    return tuple((letter(a or c or e), int(b or d or 1)) for a, b, c, d, e in parts if a or c or e)


def has_delay(name: str) -> bool:
    return any(short in DELAYS for short, _ in factors(name) or ())
