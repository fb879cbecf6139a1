"""A binary encoder as tables of next states and outputs: GNU Radio's .fsm files, and MATLAB's trellis structure."""

from collections.abc import Sequence

from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Node
from catalog.parsing.text_limits import fsm_end
from catalog.parsing.values.bits import tool_draft, written_rows
from catalog.parsing.values.draft import Draft
from catalog.parsing.values.numbers import number_lines
from ingest.errors import require

Table = Sequence[Sequence[int]]


def _is_linear(table: Table) -> bool:
    """Each entry is the sum of those of its state and of its symbol, and so on for the lowest bit of either."""
    edges = (table[0], [row[0] for row in table])
    are_linear = all(edge[at] == edge[at & at - 1] ^ edge[at & -at] for edge in edges for at in range(len(edge)))
    return are_linear and all(value == row[0] ^ table[0][at] for row in table for at, value in enumerate(row))


def _row(states: Table, outputs: Table, symbol: int, n: int) -> list[list[int]]:
    """The impulse response, as a quotient: the first linear relation among its states is the denominator."""
    response, state = [outputs[0][symbol]], states[0][symbol]
    basis: list[tuple[int, int]] = []
    while True:
        rest, relation = state, 1 << len(basis)
        for vector, combination in basis:
            if rest ^ vector < rest:
                rest, relation = rest ^ vector, relation ^ combination
        if not rest:
            break
        basis.append((rest, relation))
        response.append(outputs[state][0])
        state = states[state][0]
    below = [int(bit) for bit in f"{relation:b}"]
    tops = [
        [sum(below[i] * (response[t - i] >> bit & 1) for i in range(t + 1)) % 2 for t in range(len(below))]
        for bit in reversed(range(n))
    ]
    return [*tops, below[: len(f"{relation:b}".rstrip("0"))]]


def _draft(document: Document, place: Node, states: Table, outputs: Table, symbols: int) -> Draft:
    sizes = (len(states), len(states[0]), symbols)
    is_binary = all(size.bit_count() == 1 for size in sizes) and min(sizes[1:]) > 1 and len(outputs) == len(states)
    limits = ((states, sizes[0]), (outputs, symbols))
    fits = all(len(row) == sizes[1] and 0 <= min(row) <= max(row) < limit for table, limit in limits for row in table)
    is_linear = is_binary and fits and _is_linear(states) and _is_linear(outputs)
    require(is_linear, "These tables are not those of a linear binary encoder, so they have no G(D).")
    document.source.note("The first output was taken as the highest bit of an output symbol.")
    k, n = sizes[1].bit_length() - 1, symbols.bit_length() - 1
    rows = [_row(states, outputs, 1 << bit, n) for bit in reversed(range(k))]
    return tool_draft(document, place, rows, "a table of states")


def _structure(document: Document) -> list[Draft]:
    found = {each.label.name.rpartition(".")[2]: (each, each.value) for each in document.statements}
    for statement, call in document.calls("struct"):
        found |= {name: (statement, node) for name in ("nextStates", "outputs") if (node := call.argument(None, name))}
    if "nextStates" not in found or "outputs" not in found:
        return []
    following, octal = (written_rows(document, found[name][1]) for name in ("nextStates", "outputs"))
    states = [[document.required_integer(node) for node in row] for row in following]
    outputs = [[document.digits(node, 8) for node in row] for row in octal]
    for statement, node in (found["nextStates"], found["outputs"]):
        document.use(statement, node)
    return [_draft(document, found["outputs"][1], states, outputs, 1 << max(map(max, outputs)).bit_length())]


def read(document: Document) -> list[Draft]:
    if not (lines := number_lines(document) if fsm_end(document.source.original) else []):
        return _structure(document)
    document.take(lines[0].place.start, len(document.plain.text))
    (_, count, symbols), *table = (line.values for line in lines)
    return [_draft(document, lines[0].place, table[:count], table[count:], symbols)]
