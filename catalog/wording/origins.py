"""Where a stored code comes from, in plain words."""

import json

from catalog.store.schema.rows import Origin
from ingest.results import Arguments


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
