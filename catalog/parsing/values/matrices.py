"""The matrix that a value stands for: brackets, blocks, transposes and sums, through variables and known wrappers."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from catalog.parsing.prose.facts import Stated
from catalog.parsing.prose.roles import Role, role_of_name
from catalog.parsing.prose.runs import TRUTH
from catalog.parsing.statements.declarations import FIELDS, field_size
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Node, Statement
from catalog.parsing.syntax.rules import NAMES
from ingest.limits import MAX_LENGTH

Rows = Sequence[Sequence[Node]]

CONSTRUCTORS = {
    **dict.fromkeys(("LinearCode", "GeneratorMatCode", "BlockCode", "linear_code", "linearCode"), Role.GENERATOR),
    **dict.fromkeys(("CheckMatCode", "from_parity_check_matrix", "LinearCodeFromCheckMatrix", "LDPCCode"), Role.CHECK),
    **dict.fromkeys(("ldpcEncoderConfig", "ldpcDecoderConfig", "LDPCEncoder", "LDPCDecoder"), Role.CHECK),
}
_DUALS = ("Dual", "DualCode", "dual_code", "dual")
_TRANSPOSES = ("T", "transpose", "Transpose", "TransposedMat")
_IDENTITIES = ("eye", "identity", "identity_matrix", "IdentityMatrix", "IdentityMat", "Identity")
_JOINS = {"hstack": 1, "horzcat": 1, "hcat": 1, "augment": 1, "HorizontalJoin": 1, "column_stack": 1, "row_join": 1}
_JOINS |= {"vstack": 0, "vertcat": 0, "vcat": 0, "stack": 0, "VerticalJoin": 0, "concatenate": 0}
_ZERO, _ONE = (Node("number", 0, 0, digit) for digit in "01")
_TAKEN = ("data", "entries", "nrows", "ncols", "ndmin", "device")


@dataclass(frozen=True)
class Matrix:
    """It `is_code` if a constructor made a code of it. With no rows it is `scale` times the identity that fits."""

    rows: Rows
    role: Role | None = None
    size: int | None = None
    is_code: bool = False
    scale: Node = _ONE

    def transposed(self) -> "Matrix":
        return replace(self, rows=list(zip(*self.rows, strict=True)), role=None)

    def mapped(self, change: Callable[[Node], Node]) -> "Matrix":
        return replace(self, rows=[list(map(change, row)) for row in self.rows], scale=change(self.scale))


def identity(size: int, width: int | None = None, shift: int = 0, one: Node = _ONE) -> Rows:
    return [[one if i + shift == j else _ZERO for j in range(width or size)] for i in range(size)]


def _unread(place: Node, cause: str) -> Matrix:
    """It is an error only if the code depends on it."""
    return Matrix([[Node("unread", place.start, place.end, cause)] * 2])


class Matrices:
    def __init__(self, document: Document) -> None:
        self.document = document

    def of(self, node: Node) -> Matrix | None:
        """None for a scalar, and for whatever would have to be computed."""
        if node.kind == "number":
            return None
        found = self._of(node)
        self.document.source.spend(1 + (sum(map(len, found.rows)) if found else 0))
        return found

    def assigned(self, statement: Statement) -> Matrix | None:
        """H[4][9] fixes the rows. H[9*4] does not say which factor counts them, so the lines must."""
        dimensions, value, matrix = statement.dimensions, statement.value, self.of(statement.value)
        is_product = len(dimensions) == 1 and dimensions[0].kind == "product"
        factors = dimensions[0].parts if is_product else dimensions
        is_nested = value.kind != "rows" and any(part.is_bracket for part in value.parts)
        if not matrix or not (rows := matrix.rows) or len(factors) != 2 or is_nested:
            return matrix
        height, width = map(self.document.integer, factors)
        flat = [entry for row in rows for entry in row]
        if width and width > 0 and not is_product:
            if len(flat) == (height or len(flat) // width) * width:
                return self._sized(matrix, None, factors[1])
        elif (len(rows) > 1 or 1 in (height, width)) and {height, width} - {None} <= {len(rows), len(rows[0])}:
            return matrix
        cause = "the declared size does not settle the rows of this list. Put each row, whole, in braces of its own."
        return _unread(value, cause)

    def _of(self, node: Node) -> Matrix | None:
        kind, parts = node.kind, node.parts
        if kind == "name":
            return self._variable(node)
        if kind == "list":
            return self._row(node) if parts else None
        if kind == "rows":
            return self._joined([self._row(row, is_beside=node.text == ";") for row in parts], node)
        if kind == "string":
            inner = self.document.unquoted(node) if re.fullmatch(r"[-\d\s,;\[\]]+", node.text) else node
            return self.of(inner) if inner.is_bracket else None
        if kind in ("call", "attribute"):
            return self._variable(node) if self.document.resolved(node) is not node else self._call(node)
        if kind in ("sum", "product"):
            return self._combined(node)
        is_wrapped = kind in ("coerced", "transposed", "negated", "based", "modulo")
        inner_matrix = self.of(parts[-1 if kind == "coerced" else 0]) if is_wrapped else None
        if inner_matrix is None:
            return None
        if kind == "coerced":
            return self._constructed(node, inner_matrix, self.document.resolved(parts[0]).positional)
        if kind == "transposed":
            return self.rectangular(inner_matrix).transposed()
        if kind == "modulo":
            self.note_modulo(parts[1])
            return inner_matrix
        base = node.text if kind == "based" else ""
        return inner_matrix.mapped(lambda entry: entry.wrapped(kind)._replace(text=base))

    def note_modulo(self, node: Node) -> None:
        if size := self.document.integer(node):
            self.document.facts.rings.append(Stated(size, self.document.words(node)))

    def _variable(self, node: Node) -> Matrix | None:
        value, statement = self.document.resolved(node), self.document.binding(node)
        if value is node:
            found = re.fullmatch(r"Id?_?(?:([1-9]\d{0,2})|[a-z]|n-k)?", node.text)
            return found and Matrix(identity(int(found[1] or 0)))
        is_declared = statement and statement.dimensions and statement.value is value
        matrix = self.assigned(statement) if statement and is_declared else self.of(value)
        return matrix and replace(matrix, role=matrix.role or (role_of_name(statement.label) if statement else None))

    def rectangular(self, matrix: Matrix) -> Matrix:
        for row in matrix.rows:
            if len(row) != len(matrix.rows[0]):
                self.require_read(matrix.rows)
                counts = f"this row has {len(row)} entries and the first has {len(matrix.rows[0])}"
                place = (row or matrix.rows[0])[0]
                raise self.document.error(place, f"the matrix is ragged: {counts}. Write 0 for a zero entry.")
        return matrix

    def require_read(self, rows: Rows) -> None:
        if unread := next((entry for row in rows for entry in row if entry.kind == "unread"), None):
            raise self.document.error(unread, unread.text)

    def _row(self, node: Node, *, is_beside: bool = False) -> Matrix:
        blocks = [self.of(part) for part in node.parts]
        if not any(blocks) or any(part.kind == "unread" for part in node.parts):
            return Matrix([node.parts])
        filled = [block or Matrix([[part]]) for block, part in zip(blocks, node.parts, strict=True)]
        are_rows = all(block and len(block.rows) == 1 for block in blocks)
        lists = [part for part in node.parts if part.kind == "list" and len(part.parts) > 1]
        is_nested = len(blocks) > 1 and all(part.kind == "list" for part in node.parts) and node.text == ","
        if (lists and not all(blocks)) or (is_nested and not are_rows and not is_beside):
            return _unread(node, "the inner brackets may be entries, rows or blocks. Write the matrix whole.")
        is_list = node.text == "," or all(part.is_bracket for part in node.parts)
        return self._joined(filled, node, is_beside=is_beside or not (are_rows and is_list))

    def _joined(self, blocks: Sequence[Matrix], place: Node, *, is_beside: bool = False) -> Matrix:
        """One below the other, or side by side. An identity takes its size from the others."""
        given = next((block.rows for block in blocks if block.rows), None)
        if not given:
            return _unread(place, "these identities have no size. Give it, as in I_3.") if blocks[1:] else blocks[0]
        order = min(len(given if is_beside else given[0]), MAX_LENGTH)
        parts = [block.rows or identity(order, one=block.scale) for block in blocks]
        if is_beside and any(len(self.rectangular(Matrix(part)).rows) != len(given) for part in parts):
            cause = "these blocks have different numbers of rows, or one is not written out. Write the matrix whole."
            return _unread(place, cause)
        rows = [list(chain(*same)) for same in zip(*parts, strict=True)] if is_beside else list(chain(*parts))
        return Matrix(rows, size=max(block.size or 0 for block in blocks) or None)

    def _combined(self, node: Node) -> Matrix | None:
        """G_0 + G_1 D, or a multiple of one matrix."""
        blocks = [self.of(part) for part in node.parts]
        matrices = [block for block in blocks if block]
        if node.kind == "product" and len(matrices) == 1:
            scalars = [part for part, block in zip(node.parts, blocks, strict=True) if not block]
            names = (part for scalar in scalars for part in scalar.walk() if part.kind == "name" or part.is_applied)
            if any(len(name.text) > 5 or name.text in "umvcre" for name in names):  # a message times the matrix
                return None
            return matrices[0].mapped(lambda entry: Node("product", entry.start, entry.end, "", (entry, *scalars)))
        shapes = {(len(each.rows), *{len(row) for row in each.rows}) for each in matrices}
        if node.kind == "product" or len(matrices) < len(blocks) or len(shapes) > 1 or len(shapes.pop()) != 2:
            return None
        rows = (zip(*same, strict=True) for same in zip(*(each.rows for each in matrices), strict=True))
        return Matrix([[terms[0].wrapped("sum", *terms[1:]) for terms in row] for row in rows])

    def _sized(self, matrix: Matrix, rows: Node | None = None, columns: Node | None = None, *more: Node) -> Matrix:
        """The entries go row by row. A size of -1 is whatever fits."""
        if not (place := rows or columns):
            return matrix
        height, width = map(self.document.integer, (rows, columns))
        if height is None and width is None:
            cause = "this size is not written out, and scripts are not run here. Put each row in brackets of its own."
            return matrix if len(matrix.rows) != 1 else _unread(place, cause)
        flat = [entry for row in matrix.rows for entry in row]
        step = len(flat) // max(height or 1, 1) if width is None or width == -1 else width
        fits = flat and step > 0 and not (more or len(flat) % step) and height in (None, -1, len(flat) // step)
        self.document.require(fits, place, f"{len(flat)} entries do not fit the size given. Correct one.")
        return replace(matrix, rows=[flat[start : start + step] for start in range(0, len(flat), step)])

    def _identity(self, node: Node) -> Matrix | None:
        """eye also takes a width, and the diagonal that holds the ones."""
        document = self.document
        if node.text != "eye":
            order = next((value for each in node.positional if (value := document.integer(each))), 0)
            return Matrix(identity(order)) if 0 <= order <= MAX_LENGTH else None
        rows, columns, diagonal = node.argument(0, "N", "n"), node.argument(1, "M", "m"), node.argument(None, "k")
        if columns and columns.kind == "string":  # MATLAB's type
            columns = None
        elif (third := node.argument(2)) and third.kind != "string":
            diagonal = third
        height, width, shift = map(document.integer, (rows, columns or rows, diagonal))
        if height is None or width is None:
            is_square = not columns or (rows and document.words(rows).text == document.words(columns).text)
            return Matrix([]) if is_square and not diagonal and not (rows and self.of(rows)) else None
        fits = min(height, width) > 0 and max(height, width) <= MAX_LENGTH and not (diagonal and shift is None)
        return Matrix(identity(height, width, shift or 0)) if fits else None

    def _call(self, node: Node) -> Matrix | None:
        document, name, arguments = self.document, node.text, node.positional
        if name in _IDENTITIES:
            return self._identity(node)
        owner = self.of(node.receiver) if node.receiver and name else None
        if name in _JOINS:
            is_list = arguments and not owner and arguments[0].kind == "list" and name[-3:] != "cat"
            listed = arguments[0].parts if is_list else arguments
            blocks = [block for block in (owner, *map(self.of, listed)) if block]
            if len(blocks) < max(len(listed) + bool(owner), 2):
                return None
            axis = document.integer(node.argument(1, "axis", "dim")) if name in ("concatenate", "stack") else None
            if axis and (name == "stack" or abs(axis) != 1):
                return None
            return self._joined(blocks, node, is_beside=bool(_JOINS[name] or axis))
        if name == "SystematicBlockCode" or node.argument(None, "parity_submatrix"):
            part, side = self.of(document.argument(node, 0, "parity_submatrix")), node.argument(1, "information_set")
            if not part or (side and side.text not in ("left", "right")):
                return None
            blocks = [part, Matrix([])] if side and side.text == "right" else [Matrix([]), part]
            return replace(self._joined(blocks, node, is_beside=True), role=Role.GENERATOR, is_code=True)
        check = node.argument(None, "check_matrix", "parity_check_matrix", "ParityCheckMatrix")
        given = node.argument(None, "generator_matrix", "generator", "data", "entries") or check
        found = [(at, matrix) for at, each in enumerate([given] if given else arguments) if (matrix := self.of(each))]
        place, matrix = (-1, owner) if owner else found[0] if found else (0, None)
        if matrix is None:
            return None
        if name in CONSTRUCTORS:
            is_check = (check and given is check) or document.integer(node.argument(None, "ParityCheck", "parity"))
            is_check = is_check or (name == "linear_code" and document.integer(node.argument(1)) == 1)
            role = Role.CHECK if is_check else CONSTRUCTORS[name]
            size = next(filter(None, (field_size(document, each) for each in arguments)), matrix.size)
            rows = self._joined([each for _, each in found] or [matrix], node).rows
            length = document.integer(arguments[1]) if place == 2 else None  # as in LinearCode<GF(2), 7 | ...>
            if rows and length not in (None, len(rows[0])):
                rows = _unread(arguments[1], "the rows have another length. Put each in brackets of its own.").rows
            return Matrix(rows, role, size, is_code=True)
        if name in _DUALS and matrix.is_code:
            return replace(matrix, role=Role.CHECK if matrix.role is Role.GENERATOR else Role.GENERATOR)
        if name in _TRANSPOSES:
            return self.rectangular(matrix).transposed()
        sizes = [size for each in arguments for size in (each.parts if each.is_bracket else [each])]
        if (name == "reshape" or (name == "view" and sizes[1:])) and node.receiver and not node.argument(None, "order"):
            return owner and self._sized(owner, *sizes)
        return self._wrapped(node, matrix, len(arguments) if given else place) if len(found) < 2 else None

    def _wrapped(self, node: Node, matrix: Matrix, place: int) -> Matrix | None:
        """`place` is that of the entries among the arguments, or -1 if this is their method."""
        document = self.document
        maker = node.receiver if not node.text else document.resolved(node._replace(kind="name"))
        if maker and maker.kind == "call" and maker.text.endswith("Space"):
            return self._constructed(maker, matrix, maker.positional)
        if (maker and maker.text in FIELDS) or re.fullmatch(r"GF_?\d*", node.text):
            document.facts.cues.setdefault("integers", document.words(node))
            return replace(matrix, size=field_size(document, maker))
        if not NAMES["wrapper"].fullmatch(node.text):
            return None
        if node.text.lower() in ("mod", "rem") and node.positional:
            self.note_modulo(node.positional[-1])
            return matrix
        matrix = self._constructed(node, matrix, node.positional[: max(place, 0)])
        keywords = [each.parts[0] for each in node.parts if each.kind == "keyword" and each.text not in _TAKEN]
        given = [*node.positional[place + 1 :], *keywords]
        parts = (part for each in given for part in (each.parts if each.is_bracket else [each]))
        others = [value for part in parts if part.text not in TRUTH and (value := document.integer(part)) is not None]
        shape = [len(matrix.rows), *map(len, matrix.rows[:1])]
        if others and node.text != "gf" and others not in (shape, shape[:1], shape[1:]):
            # R and CVXOPT fill by columns, and others by rows.
            return _unread(node, f"{node.text} gets a number that is not applied. Put each row in brackets of its own.")
        return matrix

    def _constructed(self, node: Node, matrix: Matrix, before: Sequence[Node]) -> Matrix:
        """With the ring and sizes `before` the entries. A lone size counts rows in Sage, columns in Magma, q in GAP."""
        document, has_ring = self.document, bool(before) and self.document.integer(before[0]) is None
        sizes = [each for each in before[has_ring:] if each.kind != "string"]
        ring = replace(matrix, size=field_size(document, before[0]) or matrix.size) if has_ring else matrix
        count = document.integer(sizes[0]) if len(sizes) == 1 else None
        if count and node.text == "ImmutableMatrix":
            return replace(matrix, size=count)
        if count and node.text == "Matrix" and not node.argument(None, "nrows", "ncols"):
            is_wide = count**2 <= sum(map(len, matrix.rows))  # if it counts the rows
            if ":=" in document.plain.text and not (is_wide and count == len(matrix.rows)):
                return self._sized(ring, None, sizes[0])
            if not is_wide and count != len(matrix.rows):
                return _unread(sizes[0], "this may count the rows, as in Sage, or the columns, as in Magma. Give both.")
        rows, columns, *more = [*sizes, None, None]
        rows, columns = node.argument(None, "nrows") or rows, node.argument(None, "ncols") or columns
        return self._sized(ring, rows, columns, *filter(None, more))
