"""Distances, flags and evidence in plain words, for the terminal, the web and notebooks alike."""

import re
from collections import Counter

from ingest.code_types import TYPES
from ingest.distance.theorems import THEOREMS
from ingest.lazy import deferred
from ingest.notation import Notation
from ingest.properties import PROPERTIES
from ingest.results import CertificateJson, CodeSummary, QuantumCode, Source, SparseCheck, source_of

with deferred():
    from html import escape

FLAG_NAMES = {
    **{each.flag: each.title for each in PROPERTIES.values()},
    **{each.flag: each.title for each in TYPES.values() if each.flag},
    "is_module_self_dual": "module self-dual",
    "is_module_dual_containing": "module dual-containing",
}
_SOURCES = {
    "state-diagram": "exhaustive search of the state diagram",
    "zero-sets": "exhaustive search of the zeros of a codeword",
    "support-search": "exhaustive search of supports",
    "cauchy-matrix": "Cauchy's determinant, for a generalised Reed-Solomon code",
    "locators": "exhaustive search of the locator polynomials",
    "collision": "exhaustive search for a collision of syndromes",
    "code-tree": "exhaustive search of the code tree",
    "bidirectional": "exhaustive bidirectional search",
    "brouwer-zimmermann": "exhaustive search of information sets",
    "first-and-last-block": "exhaustive search of the first and last blocks (Chan and Xiong's Theorem 2)",
    **{name: f"{words}, checked on this matrix" for each in THEOREMS for name, words in each.words.items()},
    "descent": "descent from a stored code of that distance",
    "codeword": "the witness codeword",
    "truncated-codeword": "a truncated codeword in the certificate",
    "reversed-codeword": "a truncated codeword of the reversed code in the certificate",
    "vanishing-minor": "its columns in the certificate",
    "minors": "exhaustive search of the partial parity check",
    "column-bound": "the bound d_j <= (n - k)(j + 1) + 1",
    "non-zero": "the fact that a non-zero word has weight 1 or more",
}


def flag_word(value: object) -> str:
    return "undecided" if value is None else "yes" if value else "no"


def distance_text(code: CodeSummary) -> str:
    lower, upper = code["free_distance_lower"], code["free_distance_upper"]
    return str(lower) if lower == upper else f"{lower} to {upper}"


def indices_text(code: CodeSummary) -> str:
    if code["k"] <= 8:
        return ", ".join(map(str, code["forney_indices"]))
    return ", ".join(f"{count} of degree {index}" for index, count in Counter(code["forney_indices"]).items())


def source_text(item: Source) -> str:
    name = str(item.get("name", item["method"]))
    return _SOURCES.get(name, name) + (f" over the subfield GF({item['subfield']})" if "subfield" in item else "")


def _what_decides(shown: str) -> str:
    """Each of these flags asks a distance for the most that it can be."""
    if not (found := re.fullmatch(r"\d+ <= (reversed )?d_(\w+) <= (\d+)", shown)):
        return ""
    word = f"{found[1] or ''}codeword" + ("" if found[2] == "free" else f", cut off after block {found[2]},")
    return (
        f". A {word} of weight below {found[3]} would refute it, and a complete search that finds none would prove "
        "it; `catalog refine` tries both"
    )


def flag_evidence(item: Source) -> str:
    if item["method"] == "algebra":
        return "computed from the matrices"
    if item["method"] == "unexamined":
        return "not examined yet; `catalog refine` does that"
    if item["method"] in ("implication", "shape"):
        return item["shows"]
    if item["method"] == "undecided":
        if item["shows"] == "that it is the same as MDP":
            return "the same as MDP, which is undecided"
        return f"only {item['shows']} is proved{_what_decides(item['shows'])}"
    return f"{item['shows']}, by {source_text(item)}"


def distance_evidence(code: CertificateJson) -> str:
    lower, upper = code["free_distance_lower"], code["free_distance_upper"]
    source = source_text(code["evidence"]["free_distance_lower"])
    return f"at least {lower} by {source}; at most {upper} by the witness codeword"


def column_evidence(code: CertificateJson) -> str:
    sources = dict.fromkeys(source_text(item) for item in code["evidence"]["column_distances"])
    return "by " + " and ".join(sources) if sources else "none was within the budget"


def quantum_text(code: QuantumCode, degree: int) -> str:
    distance = code["distance"] or f"{code['distance_lower']} to {code['distance_upper']}"
    purity = {True: "pure", False: "impure", None: "perhaps impure"}[code["is_pure"]]
    construction = "CSS" if code["construction"] == "css" else "Hermitian"
    parameters = f"{'convolutional ' * bool(degree)}[[{code['n']}, {code['k']}, {distance}]]"
    return f"{parameters} over GF({code['q']}), {purity}, by the {construction} construction"


def quantum_texts(code: CodeSummary) -> list[str]:
    """A catalogue of an earlier release has only a bound."""
    if code.get("quantum") is None and code["quantum_k"] is not None:
        return [f"[[{code['n']}, {code['quantum_k']}, >= {code['quantum_distance_lower']}]], by the CSS construction"]
    return [quantum_text(quantum, code["degree"]) for quantum in code.get("quantum") or ()]


def sparse_text(sparse: SparseCheck) -> str:
    def span(least: int, most: int) -> str:
        return str(least) if least == most else f"{least} to {most}"

    rows = span(sparse["min_row_weight"], sparse["max_row_weight"])
    columns = span(sparse["min_column_weight"], sparse["max_column_weight"])
    return f"girth {sparse['girth'] or 'above 16'}, row weight {rows}, column weight {columns}"


def spectrum_text(code: CodeSummary) -> str:
    terms = enumerate(code["spectrum"], code["free_distance_lower"])
    return ", ".join(f"{count} of weight {weight}" for weight, count in terms) or "not counted"


Facts = list[tuple[str, str]]


def further_type_titles(code: CodeSummary) -> list[str]:
    """Of the code's types that have no flag of their own."""
    return [each.title for each in TYPES.values() if not each.flag and each.is_type_of(code)]


def _numbers(values: list[int]) -> str:
    return ", ".join(map(str, values)) or "none"


def certificate_facts(code: CertificateJson) -> Facts:
    """Each value under its title, with its evidence. What the code is comes first."""
    properties = [each.flag for each in PROPERTIES.values()]
    dualities = [title for flag, title in FLAG_NAMES.items() if flag not in properties and code.get(flag)]
    n, k = code["n"], code["k"]
    return [
        ("code", f"({n}, {k}, {code['degree']}) over {Notation(code).field()}, rate {k}/{n}"),
        ("Forney indices", indices_text(code)),
        ("free distance", f"{distance_text(code)}  ({distance_evidence(code)})"),
        ("Singleton bound", str(code["singleton_bound"])),
        ("column distances", f"{_numbers(code['column_distances'])}  ({column_evidence(code)})"),
        ("reverse profile", _numbers(code["reverse_column_distances"])),
        ("spectrum", spectrum_text(code)),
        *(
            (FLAG_NAMES[flag], f"{flag_word(code.get(flag))}  ({flag_evidence(source_of(code['evidence'], flag))})")
            for flag in properties
        ),
        ("duality", ", ".join(dualities) or "neither dual-containing nor LCD"),
        *(("type", title) for title in further_type_titles(code)),
        *(("quantum code", text) for text in quantum_texts(code)),
    ]


def certificate_html(code: CertificateJson) -> str:
    cell = '<{0} style="text-align: left">{1}</{0}>'.format
    rows = (f"<tr>{cell('th', title)}{cell('td', escape(text))}</tr>" for title, text in certificate_facts(code))
    caption = escape(" ".join(filter(None, (code["label"], code["name"]))))
    return f'<table class="tex2jax_ignore mathjax_ignore"><caption>{caption}</caption>{"".join(rows)}</table>'
