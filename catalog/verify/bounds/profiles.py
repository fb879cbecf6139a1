"""Reads the rows of `exhaustions` that are about a distance profile."""

import re

_PROPERTY = re.compile(r"(profile|odp)((?: [1-9][0-9]{0,4}){1,129})")


def named_profile(name: object) -> tuple[str, list[int]]:
    """The first word of such a property, and its distances. Any other property gives nothing."""
    found = _PROPERTY.fullmatch(str(name))
    return (found[1], list(map(int, found[2].split()))) if found else ("", [])


def maximal(n: int, k: int, length: int) -> list[int]:
    return [(n - k) * blocks + 1 for blocks in range(1, length + 1)]


def is_well_formed(n: int, k: int, degree: int, name: str, unreached: int) -> bool:
    """A proof that no profile is greater has its depth for the degree. One about ODP codes has that of the cell."""
    kind, profile = named_profile(name)
    if not all(0 <= later - earlier <= n - k for earlier, later in zip([1, *profile], profile, strict=False)):
        return False
    if kind == "odp":
        return degree > 0 and len(profile) == (degree + k - 1) // k + 1 and type(unreached) is int and unreached >= 2
    return bool(kind) and (degree, unreached) == (len(profile) - 1, profile[-1] + 1)
