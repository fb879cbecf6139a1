"""The registry of export formats."""

import json
from collections.abc import Callable
from typing import NamedTuple

from catalog.formats import scripts, stabilizers, toolkits
from catalog.formats.alist import write_alist
from catalog.formats.citation import bibtex
from catalog.store.schema.rows import ShownCode
from ingest.errors import require
from ingest.lazy import deferred

with deferred():
    from catalog.formats.encodings import systematic, vectors

# MATLAB holds an octal number as a decimal in a double, which has 15 exact digits.
_MAX_OCTAL_MEMORY = 44
_MAX_ELIMINATION = 500_000


class Export(NamedTuple):
    """`refusal` says why the format cannot hold a code, or gives None."""

    title: str
    extension: str
    write: Callable[[ShownCode], str]
    refusal: Callable[[ShownCode], str | None] = lambda _: None
    is_citation: bool = False  # it needs the edition, which takes a moment to work out
    is_toolkit: bool = False  # of a program that encodes binary convolutional codes
    is_computed: bool = False  # it needs the kernels, and a published page does not hold it

    def applies(self, code: ShownCode) -> bool:
        return self.refusal(code) is None

    def text(self, code: ShownCode) -> str:
        refusal = self.refusal(code)
        require(refusal is None, f"{refusal} Choose another format.")
        return self.write(code)


def _matlab_refusal(code: ShownCode) -> str | None:
    if code["q"] == 2 and code["degree"] and code["k"] > (most := scripts.MAX_TRELLIS_INPUTS):
        return f"MATLAB poly2trellis lists every input word: 2^{code['k']} here, past our limit of 2^{most}."
    fits = code["q"] == 2 and code["memory"] <= _MAX_OCTAL_MEMORY
    return None if fits else f"MATLAB poly2trellis takes binary codes of memory at most {_MAX_OCTAL_MEMORY}."


def _systematic_refusal(code: ShownCode) -> str | None:
    is_small = code["k"] ** 2 * code["n"] * (code["degree"] + 2) ** 2 <= _MAX_ELIMINATION
    return None if is_small else "The systematic form of so large a code would take too long to work out."


def _for(toolkit: toolkits.Toolkit, extension: str) -> Export:
    language = {"py": "Python", "hpp": "C++", "c": "C"}[extension]
    return Export(f"{toolkit.title} ({language})", extension, toolkit.write, toolkit.refusal, is_toolkit=True)


EXPORTS = {
    "json": Export("JSON certificate", "json", lambda code: json.dumps(dict(code)) + "\n"),
    "text": Export("text", "txt", scripts.text),
    "latex": Export("LaTeX", "tex", scripts.latex),
    "bibtex": Export("BibTeX", "bib", bibtex, is_citation=True),
    "sage": Export("Sage", "sage", scripts.sage),
    "magma": Export("Magma", "magma", scripts.magma),
    "gap": Export("GAP", "g", scripts.gap),
    "galois": Export("galois (Python)", "py", scripts.galois),
    "matlab": Export("MATLAB poly2trellis", "m", scripts.matlab, _matlab_refusal),
    "komm": _for(toolkits.KOMM, "py"),
    "commpy": _for(toolkits.COMMPY, "py"),
    "itpp": _for(toolkits.ITPP, "hpp"),
    "gnuradio": _for(toolkits.GNURADIO, "py"),
    "libcorrect": _for(toolkits.LIBCORRECT, "c"),
    "systematic": Export("systematic form", "txt", systematic, _systematic_refusal, is_computed=True),
    "vectors": Export("test vectors", "json", vectors, is_computed=True),
    "alist": Export("alist", "alist", write_alist),
    "stim": Export("stim", "stim", stabilizers.write_stim, stabilizers.stim_refusal),
}


def export_named(name: str) -> Export:
    require(name in EXPORTS, f"There is no format {name!r}. Choose from {', '.join(EXPORTS)}.")
    return EXPORTS[name]
