"""Holds what is claimed of a code against its certificate. A claim that fails comes with what refutes it."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from math import inf
from typing import Any, NotRequired, TypedDict, cast

import numpy as np

from catalog.refereeing.columns import FLAGS, LISTS
from ingest.algebra.code import Code
from ingest.certificate import flag_targets
from ingest.distance.codewords import weight
from ingest.distance.knowledge import Knowledge
from ingest.distance.low_weight_words import find_low_weight_words
from ingest.errors import InputError, require
from ingest.kernels.budget import Budget
from ingest.profiles import extended
from ingest.results import CertificateJson, WordJson, source_of
from ingest.spectra.encoder import Encoder
from ingest.spectra.events import encoder_spectrum
from ingest.wording import FLAG_NAMES, column_evidence, distance_evidence, distance_text, flag_evidence, flag_word

_ONE_COLUMN = re.compile(r"d_(\d{1,3})")
_QUANTUM_FLAGS = ("is_dual_containing", "is_module_dual_containing", "is_hermitian_dual_containing")
_KEYS = (*CertificateJson.__annotations__, "rate")
_UNCLAIMABLE = ("evidence", "witness", "generator", "parity_check", "modulus", "name", "quantum")
_WORD_SECONDS = (0.002, 0.05, 1.0)


class Finding(TypedDict):
    """`holds` is None if it is undecided. `codeword` lists the coefficients of each output.

    With `depth`, that is only the first depth + 1 blocks of a codeword. `columns` are those of a minor that vanishes.
    """

    key: str
    claimed: Any
    computed: Any
    holds: bool | None
    reason: NotRequired[str]
    codeword: NotRequired[WordJson]
    depth: NotRequired[int]
    is_reversed: NotRequired[bool]
    columns: NotRequired[list[int]]


def _is_well_typed(key: str, value: Any) -> bool:
    if key in FLAGS or key == "input_catastrophic":
        return value in (True, False)
    if key in (*LISTS, "rate"):
        return (
            isinstance(value, list)
            and all(type(each) is int for each in value)
            and (key != "rate" or (len(value) == 2 and min(value) > 0))
        )
    return type(value) is int or key in ("label", "dual_label", "further_types")


def check_claimed(claimed: Any) -> dict[str, Any]:
    """Without the keys whose value is null, which claim nothing."""
    require(isinstance(claimed, dict), '"claimed" must be an object, such as {"free_distance": 10}.')
    given = {key: value for key, value in claimed.items() if value is not None and key not in _UNCLAIMABLE}
    for key, value in given.items():
        is_known = key in _KEYS or _ONE_COLUMN.fullmatch(key)
        require(is_known, f"{key[:40]!r} cannot be claimed. Use the keys of a certificate, such as free_distance.")
        require(_is_well_typed(key, value), f"The claimed {key} is {repr(value)[:40]}. Give it as a certificate does.")
    return given


def claimed_depth(claimed: Mapping[str, Any]) -> int:
    """To which the column distances are needed."""
    singles = (int(found[1]) for found in map(_ONE_COLUMN.fullmatch, claimed) if found)
    return max([len(claimed.get("column_distances", ())) - 1, *singles, 0])


def _light_start(code: Code, depth: int, below: int) -> dict[str, Any]:
    """The first blocks of a codeword that weigh less than this. There is one, and a short search mostly finds it."""
    knowledge = Knowledge(code)
    for seconds in _WORD_SECONDS:
        find_low_weight_words(knowledge, depth, below - 1, seconds, Budget(seconds, 1))
        word = knowledge.truncated_words.get(depth, knowledge.witness)[: depth + 1]
        if weight(word) < below:
            padded = np.pad(word, ((0, depth + 1 - len(word)), (0, 0)))
            return {"codeword": code.in_own_field(padded).T.tolist(), "depth": depth}
    return {}


def _of_free_distance(certificate: CertificateJson, key: str, claimed: int) -> dict[str, Any]:
    """A claimed lower or upper bound holds if the free distance is on the right side of it."""
    lower, upper = certificate["free_distance_lower"], certificate["free_distance_upper"]
    least, most = 0 if key.endswith("upper") else claimed, inf if key.endswith("lower") else claimed
    found = {"computed": certificate["free_distance"], "holds": (least <= lower and upper <= most) or None}
    if upper < least or lower > most:
        reason = f"the free distance is {distance_text(certificate)}: {distance_evidence(certificate)}"
        return found | {"holds": False, "reason": reason, "codeword": certificate["witness"]}
    return found


def _of_columns(
    code: Code, certificate: CertificateJson, claimed: Mapping[int, int], computed: list[int]
) -> dict[str, Any]:
    """`claimed` is by depth."""
    if computed[-1:] == [certificate["free_distance"]]:  # and there they stay
        computed = extended(computed, max(claimed, default=0) + 1)
    wrong = [depth for depth in claimed if depth < len(computed) and claimed[depth] != computed[depth]]
    found = {"computed": computed, "holds": all(depth < len(computed) for depth in claimed) or None}
    if not wrong:
        return found
    depth = next((depth for depth in wrong if claimed[depth] > computed[depth]), wrong[0])
    reason = f"d_{depth} is {computed[depth]}, {column_evidence(certificate)}"
    return (
        found | {"holds": False, "reason": reason} | _light_start(code, depth, max(claimed[depth], computed[depth] + 1))
    )


def _against_flag(code: Code, certificate: CertificateJson, key: str) -> dict[str, Any]:
    """The word or the minor that shows the flag to be false."""
    source: Mapping[str, Any] = source_of(certificate["evidence"], key)
    if source["method"] == "implication":
        return _against_flag(code, certificate, source["name"])
    if key not in (targets := flag_targets(code)):
        word = (
            {"codeword": code.in_own_field(np.array(source["word"])).tolist(), "is_reversed": True}
            if "word" in source
            else {}
        )
        return word | {name: source[name] for name in ("columns",) if name in source}
    depth, target = targets[key]
    if depth is None or certificate["free_distance_upper"] < target:
        return {"codeword": certificate["witness"]}
    return _light_start(code, depth, target)


def _agrees(computed: list[int] | None, claimed: list[int]) -> bool | None:
    """Either list may stop early."""
    agree = all(ours == theirs for ours, theirs in zip(computed or (), claimed, strict=False))
    return agree and (len(claimed) <= len(computed or ()) or None)


def _of_encoder(encoder: Encoder, key: str, claimed: list[int], budget: float) -> dict[str, Any]:
    """Error events and their bit errors are those of an encoder, so they are counted on the one that was given."""
    computed = None
    if key == "events" or not encoder.note:
        with suppress(InputError):
            computed = getattr(encoder_spectrum(encoder, len(claimed), budget), key)
    else:
        return {"computed": None, "holds": None, "reason": encoder.note}
    holds = _agrees(computed, claimed)
    return {"computed": computed, "holds": holds} | ({"reason": f"{key} is {computed}"} if holds is False else {})


def _of_quantum_distance(certificate: CertificateJson, claimed: int) -> dict[str, Any]:
    lower = certificate["quantum_distance_lower"]
    upper = max((each["distance_upper"] for each in certificate["quantum"] or ()), default=inf)
    if claimed > upper:
        return {"computed": lower, "holds": False, "reason": f"the quantum distance is at most {upper}"}
    return {"computed": lower, "holds": claimed <= (lower or 0) or None}


def claim_text(key: str, value: Any) -> str:
    """As a paper would say it."""
    if key in FLAG_NAMES:
        return "not " * (not value) + FLAG_NAMES[key]
    return "rate {}/{}".format(*value) if key == "rate" else f"{key} {value}"


def _of_value(code: Code, certificate: CertificateJson, key: str, claimed: Any) -> dict[str, Any]:
    computed: Any = [code.k, code.n] if key == "rate" else certificate.get(key)
    if key == "rate":
        holds: bool | None = claimed[0] * code.n == claimed[1] * code.k
    elif key in LISTS and key != "forney_indices":
        holds = _agrees(computed, claimed)
    else:
        holds = None if computed is None else computed == (sorted(claimed) if key in LISTS else claimed)
    found = {"computed": computed, "holds": holds}
    if holds is False and key in FLAG_NAMES:
        found["reason"] = (
            f"{FLAG_NAMES[key]}: {flag_word(computed)} ({flag_evidence(source_of(certificate['evidence'], key))})"
        )
        return found | ({} if computed else _against_flag(code, certificate, key))
    shown = f"{code.k}/{code.n}" if key == "rate" else computed
    return found | ({"reason": f"{key} is {shown}"} if holds is False else {})


def findings(
    code: Code, encoder: Encoder, certificate: CertificateJson, claimed: Mapping[str, Any], budget: float
) -> Iterator[Finding]:
    for key, value in claimed.items():
        if key.startswith("free_distance"):
            found = _of_free_distance(certificate, key, value)
        elif key == "column_distances" or _ONE_COLUMN.fullmatch(key):
            by_depth = dict(enumerate(value)) if isinstance(value, list) else {int(key[2:]): value}
            found = _of_columns(code, certificate, by_depth, certificate["column_distances"])
        elif key in ("events", "bit_errors"):
            found = _of_encoder(encoder, key, value, budget)
        elif key.startswith("quantum_") and not any(certificate.get(flag) for flag in _QUANTUM_FLAGS):
            found = {
                "computed": None,
                "holds": False,
                "reason": "the code is not dual-containing, so it gives no quantum code",
            }
        elif key == "quantum_distance_lower":
            found = _of_quantum_distance(certificate, value)
        else:
            found = _of_value(code, certificate, key, value)
        yield cast(Finding, {"key": key, "claimed": value, **found})
