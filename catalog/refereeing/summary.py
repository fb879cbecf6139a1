"""Verdicts for a person: the lines under one code's report, and the table of them all."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from catalog.formats.matches import disguise_text
from catalog.formats.plain_text import aligned
from catalog.formats.tables import csv_text, latex_table
from catalog.refereeing.claims import Finding, claim_text
from catalog.refereeing.verdicts import Verdict
from ingest.notation import Notation
from ingest.wording import distance_text

_HEADER = ("row", "name", "q", "n", "k", "degree", "free distance", "claims", "best known", "standing", "remarks")
_LONGEST_WORD = 2000
_LATEX_WORDS = {
    "\\": "textbackslash",
    "^": "textasciicircum",
    "~": "textasciitilde",
    "<": "textless",
    ">": "textgreater",
    "|": "textbar",
}


def _refutation(finding: Finding, notation: Notation) -> str:
    text = f"{finding['key']} = {finding['claimed']} is false: {finding['reason']}"
    if "codeword" in finding:
        (word,), weight = (
            notation.matrix([finding["codeword"]]),
            sum(bool(each) for entry in finding["codeword"] for each in entry),
        )
        kind = "the reversed code has" if finding.get("is_reversed") else "it has"
        start = "the start of a codeword" if "depth" in finding or finding.get("is_reversed") else "a codeword"
        listed = ", ".join(word)
        text += f"; {kind} {start} of weight {weight}" + (f", ({listed})" if len(listed) < _LONGEST_WORD else "")
    return text + (f"; the minor on the columns {finding['columns']} vanishes" if "columns" in finding else "")


def _twin_text(verdict: Verdict) -> Iterator[str]:
    if twin := verdict.twin:
        yield f"the code of row {twin.row}, {disguise_text(twin.disguise, twin.is_reversed, verdict.certificate)}"


def _finding_text(finding: Finding, notation: Notation) -> str:
    if finding["holds"] is False:
        return _refutation(finding, notation)
    undecided = f"is undecided. {why}" if (why := finding.get("reason")) else "is undecided; a larger --budget may tell"
    return f"{finding['key']} = {finding['claimed']} {'holds' if finding['holds'] else undecided}"


def verdict_facts(verdict: Verdict) -> list[tuple[str, str]]:
    """The lines that a review adds to a certificate's."""
    claims = [_finding_text(each, Notation(verdict.certificate)) for each in verdict.findings]
    facts = [("claim", text) for text in claims] + [("improves", each["text"]) for each in verdict.improves]
    return facts + [("repeats", text) for text in _twin_text(verdict)]


def _remarks(verdict: Verdict) -> Iterator[str]:
    for each in (each for each in verdict.findings if each["holds"] is False):
        yield f"claimed {claim_text(each['key'], each['claimed'])}, but {each['reason'].partition(': at least')[0]}"
    yield from ["the encoder is catastrophic"] * verdict.certificate["input_catastrophic"]
    if twin := verdict.twin:
        yield f"{'time reverse of' if twin.is_reversed else 'equivalent to'} row {twin.row}"
    for match in verdict.recognition.matches[:1]:
        relation = "stored as" if match.is_exact else "time reverse of" if match.is_reversed else "equivalent to"
        yield f"{relation} {match.stored['name'] or match.stored['label']}"
    yield from (each["text"] for each in verdict.improves)
    yield from ["the test for equivalence was cut short"] * (not verdict.is_compared)


def _cells(verdict: Verdict) -> list[str]:
    code = verdict.certificate
    claims = {True: "hold", False: "FALSE", None: "undecided" if verdict.findings else ""}[verdict.claims_hold]
    values = (
        verdict.row.number,
        code["name"],
        code["q"],
        code["n"],
        code["k"],
        code["degree"],
        distance_text(code),
        claims,
    )
    return [
        str("" if each is None else each)
        for each in (*values, verdict.best_known, verdict.standing or "undecided", "; ".join(_remarks(verdict)))
    ]


def _one_line(rows: Sequence[Sequence[str]], escaped: Callable[[str], str]) -> list[list[str]]:
    return [[escaped(" ".join(cell.split())) for cell in row] for row in rows]


def _markdown(rows: list[list[str]]) -> str:
    head, *body = _one_line(
        [_HEADER, *rows], lambda text: re.sub(r"[\\|`*<>\[\]&$~]|(?<!\w)_|_(?!\w)", r"\\\g<0>", text)
    )
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))


def _latex(rows: list[list[str]]) -> str:
    def escaped(text: str) -> str:
        return re.sub(
            r"[\\^~<>|&%$#_{}]", lambda m: f"\\{_LATEX_WORDS[m[0]]}{{}}" if m[0] in _LATEX_WORDS else f"\\{m[0]}", text
        )

    return latex_table("rlrrrrrlrlp{5cm}", _HEADER, _one_line(rows, escaped))


def _csv(rows: list[list[str]]) -> str:
    header = [title.replace(" ", "_") for title in _HEADER]
    return csv_text(header, (dict(zip(header, row, strict=True)) for row in rows))


LAYOUTS: dict[str, Callable[[list[list[str]]], str]] = {
    "table": lambda rows: aligned([_HEADER, *_one_line(rows, str)]),
    "csv": _csv,
    "markdown": _markdown,
    "latex": _latex,
}


def _unread_cells(problem: str) -> list[str]:
    number = re.findall(r"\d+", problem)[0]
    return [number, *[""] * (len(_HEADER) - 3), "not read", problem]


def summary_table(verdicts: Sequence[Verdict], problems: Sequence[str], layout: str) -> str:
    """A row that was not read keeps its line, so that the table cannot pass for whole. A problem names its row."""
    rows = sorted([*map(_cells, verdicts), *map(_unread_cells, problems)], key=lambda cells: int(cells[0]))
    return LAYOUTS[layout](rows)


def tally_text(verdicts: Sequence[Verdict], unread: int) -> str:
    claims = Counter(verdict.claims_hold for verdict in verdicts if verdict.findings)
    standings = Counter(verdict.standing or "undecided" for verdict in verdicts)
    counts = ", ".join(f"{count:,} {word}" for word, count in standings.items())
    parts = [f"{len(verdicts):,} codes: {counts or 'none read'}."]
    if claims:
        parts.append(
            f"Their claims hold in {claims[True]:,}, are false in {claims[False]:,} and undecided in {claims[None]:,}."
        )
    return " ".join(parts + [f"{unread:,} more could not be read or certified."] * bool(unread))
