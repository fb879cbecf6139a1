"""A stored code as text, LaTeX, or a script for another program. A user's name goes only into a comment, quoted."""

import json
from collections.abc import Sequence

from catalog.formats.octal import generators
from catalog.store.schema.rows import ShownCode
from ingest import wording
from ingest.notation import Latex, Notation
from ingest.results import MatrixJson

# poly2trellis lists every branch: a state and an input word each.
MAX_TRELLIS_INPUTS = 16
_LARGE_TRELLIS_BITS = 24


def _matrices(code: ShownCode) -> list[tuple[str, MatrixJson]]:
    return [("G", code["generator"]), ("H", code["parity_check"])]


class _Program(Notation):
    times = "*"


def script(code: ShownCode, comment: str, *lines: str) -> str:
    """The lines, under a comment that says which code it is."""
    header = [
        f"A ({code['n']}, {code['k']}, {code['degree']}) code over {Notation(code).field()}",
        f"Label {code['label']}, free distance {wording.distance_text(code)}",
    ]
    # As JSON it is one line of ASCII that ends in a quote, so it cannot leave the comment or continue it.
    header += [f"Name {json.dumps(code['name'])}"] if code["name"] else []
    return "".join(f"{line}\n" for line in (*(f"{comment} {text}" for text in header), *lines))


def _nested(rows: Sequence[Sequence[object]]) -> str:
    return "[\n" + ",\n".join(f"    [{', '.join(map(str, row))}]" for row in rows) + "\n]"


def text(code: ShownCode) -> str:
    return script(code, "#", *(", ".join(row) for row in Notation(code).matrix(code["generator"])))


def latex(code: ShownCode) -> str:
    lines = [rf"\setcounter{{MaxMatrixCols}}{{{code['n']}}}"] if code["n"] > 10 else []
    lines += [rf"\[ {name}(D) = {Latex(code).bmatrix(matrix)} \]" for name, matrix in _matrices(code)]
    return script(code, "%", *lines)


def sage(code: ShownCode) -> str:
    notation = _Program(code)
    field = f"F.<a> = GF({code['q']}, modulus={code['modulus']})" if notation.m > 1 else f"F = GF({code['q']})"
    matrices = (f"{name} = matrix(R, {_nested(notation.matrix(matrix))})" for name, matrix in _matrices(code))
    block = [] if code["degree"] else ["C = LinearCode(G.change_ring(F))"]
    return script(code, "#", field, "R.<D> = PolynomialRing(F)", *matrices, *block)


def magma(code: ShownCode) -> str:
    notation = _Program(code)
    prime = f"GF({notation.p})"
    field = f"F<a> := ext<{prime} | Polynomial({prime}, {code['modulus']})>;" if notation.m > 1 else f"F := {prime};"
    lines = [field, "R<D> := PolynomialRing(F);"]
    for name, matrix in _matrices(code):
        rows = ",\n".join("    " + ", ".join(row) for row in notation.matrix(matrix))
        lines.append(f"{name} := Matrix(R, {len(matrix)}, {code['n']}, [R |\n{rows}\n]);")
    return script(code, "//", *lines)


def gap(code: ShownCode) -> str:
    """GAP's Z(q) is a root of the Conway polynomial. A block code's matrices are over the field itself."""
    lines = [f"F := GF({code['q']});;", f"a := Z({code['q']});;", 'D := Indeterminate(F, "D");;']
    one = "One(D)" if code["degree"] else "One(F)"
    for name, matrix in _matrices(code):
        lines.append(f"{name} := List({_nested(_Program(code).matrix(matrix))}, row -> List(row, x -> x * {one}));;")
    remark = "# GUAVA picks its own basis, so m * C may be another codeword than m * G."
    block = [] if code["degree"] else ['LoadPackage("guava");;', remark, "C := GeneratorMatCode(G, F);;"]
    return script(code, "#", *lines, *block)


def galois(code: ShownCode) -> str:
    lines = ["import galois", "", f"GF = galois.GF({code['q']})", "# Indexed [row, column, power of D]."]
    for name, matrix in _matrices(code):
        length = max(len(row[0]) for row in matrix)
        padded = [[entry + [0] * (length - len(entry)) for entry in row] for row in matrix]
        lines.append(f"{name} = GF({_nested(padded)})")
        lines.append(f'{name}_polynomials = [[galois.Poly(entry, order="asc") for entry in row] for row in {name}]')
    return script(code, "#", *lines)


def matlab(code: ShownCode) -> str:
    """A source's punctured encoder goes into a comment, since `trellis` must be the code itself.

    A block code with too many inputs for a trellis is written as its generator matrix.
    """
    if code["k"] > MAX_TRELLIS_INPUTS:
        rows = ";\n".join("    " + " ".join(str(entry[0]) for entry in row) for row in code["generator"])
        return script(code, "%", f"G = [\n{rows}\n];")
    encoders = generators(code)
    calls = [f"poly2trellis([{encoder.lengths_text}], [{encoder.octal()}])" for encoder in encoders]
    remarks = [
        f"% As in {json.dumps(encoder.credit)}: convenc(bits, {call}, {encoder.serial_pattern})"
        for encoder, call in zip(encoders, calls, strict=True)
        if encoder.puncture
    ]
    if remarks:
        remarks.append("% Octave's convenc ignores its third argument. Delete those outputs yourself there.")
    remarks += [f"% Left out here: {json.dumps(remark)}" for encoder in encoders for remark in encoder.remarks]
    if (bits := sum(encoders[-1].constraint_lengths)) > _LARGE_TRELLIS_BITS:
        remarks.append(f"% This trellis has 2^{bits} branches, and takes {2 ** (bits - 20) * 16:,} MB or more.")
    return script(code, "%", *remarks, f"trellis = {calls[-1]};")
