"""Loads the tables of regular expressions in rules.toml, whose head says how they are written."""

import re
import tomllib
from importlib.resources import files
from typing import Any

from catalog.parsing.syntax.letters import ELEMENT


def load(name: str) -> dict[str, Any]:
    return tomllib.loads((files("catalog.parsing") / name).read_text("utf-8"))


_TABLES = load("rules.toml")
_PARTS = {"ELEMENT": ELEMENT, **_TABLES["parts"]}


def expanded(rule: str) -> str:
    return re.sub("@([A-Z_]+)", lambda found: f"(?:{expanded(_PARTS[found[1]])})", re.sub(r"\n *", "", rule))


def rules(table: str, flags: int = 0) -> dict[str, re.Pattern[str]]:
    return {name: re.compile(expanded(rule), flags) for name, rule in _TABLES[table].items()}


NAMES, WORDS = rules("names"), rules("words")
