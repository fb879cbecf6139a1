"""Why the upper bound of a cell holds, in plain words."""

from typing import cast

from catalog.store.schema.rows import ShownCode
from ingest.bounds import BoundProof
from ingest.bounds.block_codes import Block
from ingest.bounds.cell_bound import DISTINCT_COLUMNS
from ingest.bounds.shifted_spheres import SHIFTED_SPHERES
from ingest.cells import Cell


def _named(code: Block) -> str:
    return f"[{code.n}, {code.k}, ≥ {code.d}] code over GF({code.q})"


def _contradiction(proof: BoundProof, supposed: Block | None) -> str:
    if proof.get("formula") == DISTINCT_COLUMNS:
        return "Its parity check would need more columns than there are, up to a factor c D^j."
    if proof.get("formula") == SHIFTED_SPHERES:
        return "Its correctable error patterns would need more syndromes than there are, up to a shift in time."
    if "formula" in proof:
        return f"That breaks the {proof['formula']} bound."
    if "lemmas" in proof:
        *earlier, last = proof["lemmas"]
        support = f", with {len(earlier)} earlier lemma{'s' * (len(earlier) > 1)}" if earlier else ""
        absent = Block(*last["code"])
        step = "" if absent == supposed else f"That would give a {_named(absent)}. "
        return f"{step}There is no such code ({last['rule']}{support})."
    return f"That would give a code that the exhaustive search of {Cell(*proof['searched'])} ruled out."


def proof_text(code: ShownCode) -> str | None:
    """None where the reason says it all."""
    if not (proof := cast(BoundProof | None, code["upper_bound_proof"])):
        return None
    (q, n, k, degree), distance = Cell.of(code), code["upper_bound"] + 1
    steps = [f"Suppose that a code of this cell had free distance {distance}."]
    last = None
    if blocks := proof.get("blocks"):
        terminated = Block(q, n * blocks, k * blocks - degree, distance)
        words = f"Its words of degree below {blocks} would hold" if degree or blocks > 1 else "It would be"
        steps.append(f"{words} a {_named(terminated)}.")
        residuals = proof["residuals"]
        if (last := list(terminated.residuals())[residuals]) != terminated:
            taken = f"Taking {residuals} residual{'s' * (residuals > 1)}" if residuals else "A parity bit"
            bits = ", with a parity bit at any odd distance," if residuals and q == 2 else ""
            steps.append(f"{taken}{bits} would make that a {_named(last)}.")
    return " ".join([*steps, _contradiction(proof, last)])
