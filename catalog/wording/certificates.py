"""Distances, flags and evidence in plain words, for the terminal and the web alike."""

import json
import re
from collections import Counter

from catalog.store.schema.rows import Origin, ShownCode
from ingest.results import Arguments, CertificateJson, CodeSummary, QuantumCode, Source, SparseCheck

FLAG_NAMES = {
    "is_mds": "MDS",
    "is_strongly_mds": "strongly MDS",
    "is_mdp": "MDP",
    "is_reverse_mdp": "reverse MDP",
    "is_complete_mdp": "complete MDP",
    "is_self_dual": "self-dual",
    "is_dual_containing": "dual-containing",
    "is_lcd": "LCD",
    "is_module_self_dual": "module self-dual",
    "is_module_dual_containing": "module dual-containing",
    "is_hermitian_self_dual": "Hermitian self-dual",
    "is_hermitian_dual_containing": "Hermitian dual-containing",
}

_SOURCES = {
    "state-diagram": "exhaustive search of the state diagram",
    "zero-sets": "exhaustive search of the zeros of a codeword",
    "support-search": "exhaustive search of supports",
    "cauchy-matrix": "Cauchy's determinant, for a generalised Reed-Solomon code",
    "locators": "exhaustive search of the locator polynomials",
    "collision": "exhaustive search for a collision of syndromes",
    "bidirectional": "exhaustive bidirectional search",
    "brouwer-zimmermann": "exhaustive search of information sets",
    "first-and-last-block": "exhaustive search of the first and last blocks (Chan and Xiong's Theorem 2)",
    **{f"chan-xiong-{n}": f"Chan and Xiong's Theorem {n}, checked on this matrix" for n in range(3, 8)},
    "sgr-3.1": "Theorem 3.1 of Smarandache et al., checked on this matrix",
    "descent": "descent from a stored code of that distance",
    "bch-bound": "the BCH bound, checked on this matrix",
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


def as_printed(details: Arguments) -> list[str]:
    """How its source writes a published code, and the distance that it gives."""
    parts = []
    if "octal" in details:
        kind = "parity check in octal" if "parity_check" in details else "octal"
        order = "lowest bit is D^0" if details.get("convention") == "lsb" else "highest bit is D^0"
        if register := details.get("single_register"):
            order = f"one register of {register['length']} bits, {register['shift']} inputs a step"
        punctured = f", punctured by {details['puncture']}" if "puncture" in details else ""
        parts.append(f"{kind} {details['octal']} ({order}){punctured}")
    if "free_distance" in (printed := details.get("printed", {})) and "remark" not in details:
        by = f" ({printed['by']})" if "by" in printed else ""
        parts.append(f"printed free distance {printed['free_distance']}{by}")
    return parts


def _listing_text(details: Arguments) -> str:
    """What a table or a standard says of a code."""
    used = [f"used in {', '.join(details['standard'])}"] if "standard" in details else []
    parts = [details["source"], *used, *as_printed(details)]
    return "; ".join(parts) + (f". {details['remark'].removesuffix('.')}" if "remark" in details else "")


def arguments_text(values: Arguments) -> str:
    """A construction's arguments or details, without its matrices."""
    if "credit" in values and "source" in values:
        return _listing_text(values)
    if list(values) == ["label"]:  # a record is built from its own label
        return ""

    def shown(value: object) -> str:
        text = json.dumps(value)
        return value if isinstance(value, str) else text if len(text) <= 60 else "[...]"

    return ", ".join(f"{key.replace('_', ' ')} = {shown(value)}" for key, value in values.items())


def credit_facts(origin: Origin) -> dict[str, str]:
    """Whom a published code is due to, where it was read, and who uses it. Empty for any other origin."""
    details = origin["details"] if origin["family"] == "published" else {}
    credit, standards = details.get("credit") or details.get("source"), details.get("standard")
    facts = {
        "Credit": credit,
        "As listed in": details.get("seen_in") != credit and details.get("seen_in"),
        "Standards": "; ".join(map(str, standards)) if isinstance(standards, list) else standards,
        "As printed": "; ".join(as_printed(details)),
        "Remark": details.get("remark"),
    }
    return {title: str(text) for title, text in facts.items() if text}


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


def standing_text(code: ShownCode) -> str:
    """Where a stored code stands against the upper bound of its cell."""
    bound = f"{code['upper_bound']} ({code['upper_bound_reason']})"
    return f"optimal: no code exceeds {bound}" if code["is_optimal"] else f"the upper bound is {bound}"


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
