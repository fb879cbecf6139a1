"""Combines two certificates of one code. Stored knowledge only tightens."""

from collections.abc import Mapping
from typing import Any, cast

from catalog.store.schema.stored_code import (
    DUALITY_FLAGS,
    ENCODER_SPECTRA,
    HERMITIAN_FLAGS,
    PROPERTY_FLAGS,
    ConflictError,
)
from ingest.results import CertificateJson, QuantumCode

# A certificate whose keys are chosen at run time, which a TypedDict does not allow.
_ByKey = Mapping[str, Any]

_SEQUENCES = ("column_distances", "reverse_column_distances", "spectrum", *ENCODER_SPECTRA)


def _quantum_pairs(stored: _ByKey, new: _ByKey) -> list[tuple[QuantumCode, QuantumCode]]:
    return list(zip(stored.get("quantum") or (), new.get("quantum") or (), strict=False))


def _width(code: QuantumCode) -> int:
    return code["distance_upper"] - code["distance_lower"]


def _contradictions(stored: _ByKey, new: _ByKey) -> list[str]:
    found = [] if stored["generator"] == new["generator"] else ["two different generators share this label"]
    both = stored, new
    if max(c["free_distance_lower"] for c in both) > min(c["free_distance_upper"] for c in both):
        ranges = [f"{c['free_distance_lower']} to {c['free_distance_upper']}" for c in both]
        found.append(f"free distance: stored {ranges[0]}, new {ranges[1]}")
    for key in _SEQUENCES:
        if any(a != b for a, b in zip(stored.get(key) or (), new.get(key) or (), strict=False)):
            found.append(f"{key}: stored {stored[key]}, new {new[key]}")
    for old, other in _quantum_pairs(stored, new):
        if old["distance_lower"] > other["distance_upper"] or other["distance_lower"] > old["distance_upper"]:
            found.append(f"quantum distance: stored {old}, new {other}")
    for flag in (*PROPERTY_FLAGS, *DUALITY_FLAGS, *HERMITIAN_FLAGS):
        if {stored.get(flag), new.get(flag)} == {True, False}:
            found.append(f"{flag}: stored {stored[flag]}, new {new[flag]}")
    for name, holds in (stored.get("further_types") or {}).items():
        if (new.get("further_types") or {}).get(name, holds) != holds:
            found.append(f"{name}: stored {holds}, new {not holds}")
    return found


def tightened(stored: _ByKey, new: _ByKey) -> CertificateJson:
    """The stored certificate with whatever the new one knows better, each value with its own evidence."""
    if found := _contradictions(stored, new):
        raise ConflictError(f"{stored['label']}: {'; '.join(found)}. Nothing was overwritten.")
    better = {
        "free_distance_lower": new["free_distance_lower"] > stored["free_distance_lower"],
        "free_distance_upper": new["free_distance_upper"] < stored["free_distance_upper"],
        **{key: len(new.get(key) or ()) > len(stored.get(key) or ()) for key in _SEQUENCES},
        **{
            flag: stored.get(flag) is None and new.get(flag) is not None for flag in (*PROPERTY_FLAGS, *HERMITIAN_FLAGS)
        },
    }
    result, evidence = dict(stored), dict(stored["evidence"])
    for key in (key for key, is_better in better.items() if is_better):
        result[key], evidence[key] = new[key], new["evidence"][key]
    if better["free_distance_upper"]:
        result["witness"] = new["witness"]
    if any(better.values()):
        for key in ("theorems", "truncated_codewords"):
            evidence[key] = evidence[key] + [item for item in new["evidence"][key] if item not in evidence[key]]
    lower, upper = result["free_distance_lower"], result["free_distance_upper"]
    result["quantum_distance_lower"] = lower if result["is_dual_containing"] else None
    quantum = [min(pair, key=_width) for pair in _quantum_pairs(stored, new)]
    result["quantum"] = quantum or (new.get("quantum") if stored.get("quantum") is None else stored["quantum"])
    result["further_types"] = (stored.get("further_types") or {}) | (new.get("further_types") or {}) or None
    result["multiplicity"] = next(iter(result["spectrum"]), None)
    name = stored["name"] or new["name"]
    result |= {"free_distance": lower if lower == upper else None, "name": name, "evidence": evidence}
    return cast(CertificateJson, result)
