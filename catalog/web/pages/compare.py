"""Several binary codes on one plot and in one table."""

import math
import re
from typing import NamedTuple

from catalog.store.schema.rows import ShownCode
from catalog.web.adapters.table_views import LABEL
from catalog.web.figures.curves import Curve, curves_of
from catalog.web.figures.error_plot import MARKERS, Series, error_plot
from catalog.web.pages.check import curve_of
from catalog.web.pages.finding import encoders_of, find_codes, is_binary_convolutional, is_octal
from catalog.web.pages.visit import Page, Visit
from ingest.spectra.error_rates import DECISIONS, Decisions

MAX_CODES = len(MARKERS)
LETTERS = "ABCDEF"
USUAL_EBN0, _EBN0_RANGE = 4.0, (-2, 30)
_MAX_CHOICES, _MAX_NAME = 20, 200


class Entry(NamedTuple):
    curve: Curve
    title: str
    url: str


class Unresolved(NamedTuple):
    """A text that names no one code. Each choice comes with the texts that would select it."""

    problem: str
    choices: list[tuple[ShownCode, list[str]]]
    status: int = 400


def _texts(visit: Visit) -> list[str]:
    """Labels may share a field, with commas or spaces between them. Names hold both."""
    texts = []
    for value in visit.request.args.getlist("code"):
        words = re.findall(r"[^\s,]+", value)
        texts += words if all(map(LABEL.fullmatch, words)) else [value.strip()]
    return list(dict.fromkeys(texts))


def _names(code: ShownCode) -> set[str]:
    names = [code["name"], *(origin["reference"] for origin in code["provenance"] if origin["family"] == "published")]
    return {name.lower() for name in names if name}


def _resolve(visit: Visit, text: str, texts: list[str]) -> ShownCode | Unresolved | None:
    """None if no stored code answers to it."""
    found = find_codes(visit.catalog, text) if len(text) <= _MAX_NAME else []
    binary = [code for code in found if is_binary_convolutional(code)]
    binary = [code for code in binary if text.lower() in _names(code)] or binary
    if len(binary) == 1:
        return binary[0]
    if binary:
        choices = [(code, [code["label"] if each == text else each for each in texts]) for code in binary]
        more = f" of the first {_MAX_CHOICES}, or give more of the name" if len(choices) > _MAX_CHOICES else ""
        return Unresolved(f"Several codes have “{text}” in a name. Choose one{more}.", choices[:_MAX_CHOICES])
    return _no_curve(text) if found else None


def _no_curve(text: str) -> Unresolved:
    return Unresolved(f"“{text[:_MAX_NAME]}” is not a binary convolutional code, and only those have curves.", [])


def _not_stored(text: str, problem: str = "") -> Unresolved:
    if is_octal(text) and not problem:
        remedy = f"catalog spectrum --octal '{text}' gives its error rates, and catalog add stores it."
        return Unresolved(f"No code is stored with the generators {text}. The command {remedy}", [])
    remedy = f"Nor could it be taken as a code. {problem}" if problem else "Look for one in the table of its rate."
    return Unresolved(f"No stored code has the label or name “{text[:_MAX_NAME]}”. {remedy}", [])


def _curves(visit: Visit, texts: list[str]) -> tuple[list[Entry], list[Unresolved]]:
    """A text that names no stored code is read as a code, where checks are on."""
    found = {text: _resolve(visit, text, texts) for text in texts}
    pasted = [text for text in texts if found[text] is None and visit.can_check and re.search(r"\d|\bD\b", text)]
    answers = dict(zip(pasted, visit.checked(pasted), strict=True))
    stored = {code["label"]: code for code in found.values() if isinstance(code, dict)}
    curves = dict(zip(stored, curves_of(list(stored.values()), visit.counter), strict=True))
    entries, problems = [], []
    for text, code in found.items():
        if isinstance(code, Unresolved):
            problems.append(code)
        elif code:
            if curve := curves.pop(code["label"], None):
                entries.append(Entry(curve, code["name"] or code["label"], visit.site.code(code["label"])))
        elif (answer := answers.get(text, {})).get("status", 0) >= 500:  # no fault of the text's
            problems.append(Unresolved(answer["problem"], [], answer["status"]))
        elif "code" not in answer:
            problems.append(_not_stored(text, answer.get("problem", "")))
        elif curve := curve_of(answer):
            problems += [Unresolved(f"{text[:_MAX_NAME]}: {answer['warning']}", [], 200)] * bool(answer["warning"])
            entries.append(Entry(curve, curve.code["name"] or "your code", visit.site.url("check", code=text)))
        else:
            problems.append(_no_curve(text))
    return entries, problems


def _ebn0(text: str) -> float | None:
    try:
        ebn0 = float(text or USUAL_EBN0)
    except ValueError:
        ebn0 = math.nan
    return ebn0 if _EBN0_RANGE[0] <= ebn0 <= _EBN0_RANGE[1] else None


def compare(visit: Visit) -> Page:
    texts, ebn0, asked = _texts(visit), _ebn0(visit.text("ebn0")), visit.text("decisions") or "soft"
    decisions: Decisions = "hard" if asked == "hard" else "soft"
    refusals = {
        f"A plot holds at most {MAX_CODES} codes, so only the first {MAX_CODES} are shown.": len(texts) > MAX_CODES,
        f"Give Eb/N0 as a number from {_EBN0_RANGE[0]} to {_EBN0_RANGE[1]} dB.": ebn0 is None,
        "Decisions are soft or hard.": asked not in DECISIONS,
    }
    problems = [Unresolved(message, []) for message, applies in refusals.items() if applies]
    texts = texts[:MAX_CODES]
    entries, unresolved = _curves(visit, texts)
    problems += unresolved
    series = [
        Series(place, f"{LETTERS[place]}: {title}", curve.bound, decisions)
        for place, (curve, title, _) in enumerate(entries)
        if curve.counts
    ]
    context = {
        "fields": texts + [""] * (MAX_CODES - len(texts)),
        "problems": problems,
        "encoders": encoders_of(visit.catalog, (code for each in problems for code, _ in each.choices)),
        "curves": [(letter, *entry) for letter, entry in zip(LETTERS, entries, strict=False)],
        "error_plot": error_plot(series) if series else None,
        "decisions": decisions,
        "ebn0": USUAL_EBN0 if ebn0 is None else ebn0,
        "ebn0_range": _EBN0_RANGE,
    }
    return Page("compare", context, max((each.status for each in problems if not each.choices), default=200))
