"""What a matrix is, by its name or by the words that introduce it."""

import re
from enum import Enum
from typing import NamedTuple

from catalog.parsing.syntax.nodes import Label
from catalog.parsing.syntax.rules import NAMES, WORDS


class Role(Enum):
    GENERATOR = "G"
    CHECK = "H"
    PART = "the parity part"
    UNCLEAR = "unclear"


_COMPLEMENT = re.compile(r"(?i)kernel|null|gen2par|dual")


class RolePlace(NamedTuple):
    """Of g_1^{(2)}: stem g, indices 1 and 2."""

    stem: str
    indices: tuple[int, ...]


def series_place(label: Label, stems: str = "ghr") -> RolePlace | None:
    """Where a numbered label stands among its like. The stem is g for generators, h for checks, r for other rows."""
    found = NAMES["series"].fullmatch(text) if label.name and len(text := label.name + label.rest) < 40 else None
    if not found or not (found["first"] or found["second"]):
        return None
    stem = found["stem"].lower()
    stem = "h" if stem == "h" else "r" if stem in ("r", "v", "b", "c", "row") else "g"
    words = ",".join(filter(None, (found["first"], found["second"]))).lower().split(",")
    indices = tuple(int(word) if word.isdigit() else ord(word) for word in words)
    return RolePlace(stem, indices) if stem in stems else None


def role_of_name(label: Label) -> Role | None:
    roles = (Role.PART, Role.CHECK, Role.GENERATOR)
    role = next((role for role in roles if NAMES[role.name.lower()].fullmatch(label.name[:80])), None)
    return None if role is Role.PART and label.variable else role


def role_of_words(text: str) -> Role | None:
    """The role that the words give to the matrix after them. What they only ask for is not that matrix."""
    mentions = list(WORDS["role"].finditer(text))
    given = [each for each in mentions if not WORDS["asked"].search(text[max(each.start() - 40, 0) : each.start()])]
    if not given:
        return Role.UNCLEAR if any(each.lastgroup == "CHECK" for each in mentions) else None
    last = given[-1]
    if len(last[0]) < 3 and _COMPLEMENT.search(text[text.rfind("\n", 0, last.start()) + 1 :]):
        return Role.UNCLEAR
    line = [each for each in given if "\n" not in text[each.end() : last.start()]]
    in_words = [each for each in line if len(each[0]) > 2]
    if in_words and "(" in text[in_words[-1].end() : last.start()]:  # as in CheckMat(G)
        line, last = in_words, in_words[-1]
    is_next = re.fullmatch(r"\W*+(?:[A-Za-z]++\W*+){0,3}", text[last.end() :])
    is_next = is_next if "(" not in text[line[0].end() : last.start()] else None
    return Role[last.lastgroup or ""] if is_next or len({each.lastgroup for each in line}) == 1 else Role.UNCLEAR
