"""A code's entry for BibTeX."""

from contextlib import suppress
from ipaddress import ip_address
from urllib.parse import urlsplit

from catalog.store.schema.rows import ShownCode

_YEAR = 2026  # of this release


def _is_local(url: str) -> bool:
    """Whether a reader of the citation could not follow it."""
    host = urlsplit(url).hostname or "localhost"
    with suppress(ValueError):
        return not ip_address(host).is_global
    return host.rstrip(".").rpartition(".")[2] == "localhost"


def bibtex(code: ShownCode) -> str:
    """The label and the edition are in fields that the plain styles print."""
    kind, edition, url = "convolutional" if code["degree"] else "block", code.get("edition"), code.get("url", "")
    fields = {
        "author": "{The catalog project}",
        "title": f"A $({code['n']},{code['k']},{code['degree']})$ {kind} code over {{GF}}$({code['q']})$",
        "howpublished": f"catalog, a database of certified error-correcting codes, label \\texttt{{{code['label']}}}",
        "year": str(_YEAR),
        "note": f"Edition \\texttt{{{edition}}}" if edition else "",
        "url": "" if _is_local(url) else url,
    }
    lines = "".join(f"  {key} = {{{text}}},\n" for key, text in fields.items() if text)
    return f"@misc{{catalog:{code['label']},\n{lines}}}\n"
