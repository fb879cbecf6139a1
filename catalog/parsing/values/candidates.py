"""Finds the statements that give the code."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from catalog.parsing.prose.roles import Role, role_of_name, role_of_words, series_place
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Statement
from catalog.parsing.syntax.rules import NAMES, WORDS
from catalog.parsing.values.later_uses import require_only_used
from catalog.parsing.values.matrices import Matrices, Matrix, Rows
from catalog.parsing.values.patterns import is_pattern
from catalog.parsing.values.series import series

_MAX_CANDIDATES = 4
_WHOLE = (Role.GENERATOR, Role.CHECK)


@dataclass(frozen=True, eq=False)
class Candidate:
    """`stem` is that of its series, if it is one. It `has_vectors` if each row was listed as a numbered vector."""

    statement: Statement
    matrix: Matrix
    role: Role | None
    stem: str = ""
    has_vectors: bool = False

    @property
    def rows(self) -> Rows:
        return self.matrix.rows


def _role(document: Document, statement: Statement, matrix: Matrix) -> Role | None:
    if matrix.is_code:
        return matrix.role
    named, lead = role_of_name(statement.label), statement.lead
    said = role_of_words(lead)
    is_called_check = said is Role.CHECK and re.search(r"(?i)(?<!find the )(?<!find a )check matrix\W{0,3}$", lead)
    if named is Role.GENERATOR and is_called_check:
        return Role.UNCLEAR
    end = statement.value.end
    trail = document.plain.text[end : end + 80].partition("\n")[0]
    if not named and not said and statement.label.name and re.search(r"(?i)sub-?matrix|parity part", lead + trail):
        return Role.PART
    return named or matrix.role or said or role_of_words(trail)


def _from_series(document: Document, statements: Sequence[Statement]) -> list[Candidate]:
    found: list[Candidate] = []
    for stem, members, values in series(document, statements):
        vectors = [Matrices(document).of(value) for row in values for value in row]
        are_rows = all(vector or value.kind == "number" for vector, value in zip(vectors, values[0], strict=False))
        if stem == "r" and (not are_rows or any(each.role for each in found)):
            continue
        role = Role.CHECK if stem == "h" else role_of_words(members[0].lead) if stem == "r" else Role.GENERATOR
        if all(vectors) and len(values) == 1:
            rows: Rows = [vector.rows[0] for vector in vectors if vector]
        else:
            rows = values if stem != "r" else [[value] for value in values[0]]
        are_matrices = all(vectors) and members[0].label.name[:1].isupper()
        if are_matrices and (term := WORDS["blocks"].search(document.prose)):
            raise document.source.error(term.start(), "this sum is not written out. Write it as G(D) = G_0 + G_1 D.")
        if are_matrices and members[0].label.variable and len(members) > 1 and len(rows[0]) > 1:
            raise document.error(members[1], "a second code may start here. Give one, or join its rows with ';'.")
        for member in members:
            document.use(member, member.value)
        found.append(Candidate(members[0], Matrix(rows), role, stem, all(vectors) and len(values) == 1))
    return found


def _is_wanted(candidate: Candidate, best: Sequence[Candidate], document: Document) -> bool:
    """Beside a matrix with a role, messages, printed results and what is derived from it are skipped."""
    statement, value = candidate.statement, candidate.statement.value
    if statement.is_loose and len(candidate.rows) == 1:
        if best and document.options.matrix_only:
            return False
        is_marked = value.kind == "based" or any(entry.text[:2] in ("0o", "0x") for entry in candidate.rows[0])
        names = [part.text for part in value.walk() if part.kind == "name"]
        has_letters = names and (not best or all(re.fullmatch(r"[Dxzaw]+\d*", name) for name in names))
        are_taps = all(len(entry.text) > 1 or entry.text in "3567" for entry in candidate.rows[0])
        is_octal = document.facts.cue("octal") and document.words(value).text[:1] in "(["
        is_introduced = is_octal or (are_taps and WORDS["generators"].search(statement.lead))
        return bool(is_marked or has_letters or (not best and (is_introduced or document.options.is_packed)))
    if candidate in best or not best:
        return True
    is_message = NAMES["message"].fullmatch(statement.label.name) or (len(candidate.rows) == 1 and statement.label.name)
    return not (any(document.dependencies(value)) or is_message or statement.is_echo)


def _written_matrices(document: Document, statements: Sequence[Statement]) -> dict[Statement, Candidate]:
    matrices, known, others = Matrices(document), {}, []
    for statement in statements:
        label, value, matrix = statement.label, statement.value, matrices.assigned(statement)
        for restated in statement.restated:  # as in G = [I | P] = [1 0 1; 0 1 1]
            matrix = matrices.of(restated) or matrix
        is_display = value.kind in ("call", "attribute") and not (label.name or any(p.is_bracket for p in value.walk()))
        if not matrix or not matrix.rows:
            others.append(statement)
        elif (matrix.is_code or not is_display) and (not label.rest or label.is_transposed or series_place(label)):
            matrix = matrices.rectangular(matrix).transposed() if label.is_transposed else matrix
            known[statement] = Candidate(statement, matrix, _role(document, statement, matrix))
    roles = {statement: each.role for statement, each in known.items() if each.role or len(each.rows) > 1}
    for statement in others:
        require_only_used(document, statement, roles, has_matrix=bool(known))
    return known


def _ingredients(document: Document, known: dict[Statement, Candidate]) -> Iterator[Statement]:
    """What a generator or a parity check is built from. A code that only yields its other matrix is not that."""
    for statement, candidate in known.items():
        for source in document.dependencies(statement.value) if candidate.role in _WHOLE else ():
            is_own_code = source in known and known[source].matrix.is_code and known[source].role != candidate.role
            names = (role_of_name(each.label) for each in document.dependencies(source.value))
            if not is_own_code or role_of_name(source.label) or Role.CHECK in names:
                yield source


def _clearest(found: Sequence[Candidate]) -> list[Candidate]:
    """Those that are said to be a generator or a parity check, or else those of several rows."""
    said = [each for each in found if each.role in _WHOLE]
    firm = [e for e in said if len(e.rows) > 1 or not (e.statement.is_loose or (e.statement.is_echo and found[1:]))]
    return firm or [each for each in found if len(each.rows) > 1 and not each.statement.is_loose]


def candidates(document: Document) -> list[Candidate]:
    statements = [each for each in document.statements if not each.is_used and not is_pattern(document, each)]
    known = _written_matrices(document, statements)
    ingredients = set(_ingredients(document, known))
    has_matrix = any(each.role and len(each.rows) > 1 for each in known.values())
    free = [each for each in statements if each not in ingredients and not each.is_used]
    single = [each for each in free if each not in known or (len(known[each].rows) == 1 and series_place(each.label))]
    found = _from_series(document, [each for each in single if not (has_matrix and series_place(each.label, "r"))])
    found += [known[each] for each in free if each in known and not each.is_used]
    best = _clearest(found)
    found = [each for each in found if _is_wanted(each, best, document)]
    found.sort(key=lambda each: (each.role is not Role.GENERATOR, each.statement.start))
    if len(found) > _MAX_CANDIDATES:
        raise document.error(found[1].statement, "a second matrix starts here. Give one code at a time.")
    for each in found:
        document.use(each.statement, each.statement.value)
        document.require_unchanged(each.statement)
    return found
