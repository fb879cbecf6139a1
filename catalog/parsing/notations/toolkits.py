"""The calls with which engineers' toolkits build a binary encoder. Each has its own order of bits."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.nodes import Node
from catalog.parsing.values.bits import polynomial, shown, tool_draft, unpacked, written_rows, written_vector
from catalog.parsing.values.draft import Draft, Frame
from catalog.parsing.values.fields import coefficients
from catalog.parsing.values.later_uses import require_encoder_kept
from ingest.limits import MAX_DEGREE


def _integers(document: Document, node: Node) -> list[int]:
    return [document.required_integer(each) for each in written_vector(document, node)]


def _matlab_taps(document: Document, node: Node, length: int) -> list[int]:
    found, convention = document.unquoted(node), document.options.convention
    if found.kind == "number":
        return polynomial(document, node, document.digits(found, 8), length, is_lsb=False)
    if document.resolved(node).kind != "string":
        raise document.not_written_out(node, "an octal number")
    bits = coefficients(document, node, 2)
    padded = (*bits, *[0] * min(length - len(bits), MAX_DEGREE))
    is_like_delay = found.kind == "sum" and found.parts[0].text == "1" and padded != padded[::-1]
    first, second = (shown([[taps, [1]]]) for taps in (padded[::-1], padded))
    cause = f"MATLAB puts the highest power on the newest bit, so this is {first}, with --convention matlab."
    document.require(convention or not is_like_delay, node, f"{cause} If x is the delay, it is {second}, with lsb.")
    value = sum(bit << power for power, bit in enumerate(padded[::-1] if convention == "lsb" else padded))
    return polynomial(document, node, value, length, is_lsb=False)


def _matlab(document: Document, call: Node) -> Draft:
    """poly2trellis(K, generators, feedback): octal, with D^0 as the highest of K bits."""
    lengths, rows = _integers(document, document.argument(call, 0)), written_rows(document, document.argument(call, 1))
    feedback = written_vector(document, given) if (given := call.argument(2)) else []
    cause = f"give one constraint length, and one feedback or none, for each of the {len(rows)} rows."
    document.require(len(lengths) in (1, len(rows)) and len(feedback) in (0, len(rows)), call, cause)
    entries = []
    for at, row in enumerate(rows):
        taps = [_matlab_taps(document, node, lengths[at % len(lengths)]) for node in (*row, *feedback[at : at + 1])]
        entries.append(taps if feedback else [*taps, [1]])
    values = (document.resolved(node) for row in rows for node in row)
    has_letters = any(each.kind == "string" and re.search("[A-Za-z]", each.text) for each in values)
    return replace(tool_draft(document, call, entries, "poly2trellis"), applied=("convention",) * has_letters)


def _komm_frame(document: Document) -> Frame | None:
    if not (calls := document.calls("TerminatedConvolutionalCode")):
        return None
    statement, call = calls[-1]
    steps, mode = document.argument(call, 1, "num_blocks"), call.argument(2, "mode")
    name = document.resolved(mode).text if mode else "zero-termination"
    cause = "only one block, with zero-termination or tail-biting, is read. Give its matrix."
    document.require(len(calls) == 1 and name in ("zero-termination", "tail-biting"), call, cause)
    document.use(statement, steps, mode)
    require_encoder_kept(document, statement, call)
    return Frame(document.required_integer(steps), name == "tail-biting")


def _komm(document: Document, call: Node) -> Draft:
    rows = written_rows(document, document.argument(call, 0, "feedforward_polynomials", "g_row"))
    given = call.argument(1, "feedback_polynomials")
    feedback = written_vector(document, given) if given and given.text != "None" and given.kind != "unread" else []
    document.require(len(feedback) in (0, len(rows)), call, f"give one feedback for each of the {len(rows)} rows.")
    below = unpacked(document, feedback, None, is_lsb=True) if feedback else [[1]] * len(rows)
    entries = [[*unpacked(document, row, None, is_lsb=True), each] for row, each in zip(rows, below, strict=True)]
    return replace(tool_draft(document, call, entries, "komm"), frame=_komm_frame(document))


def _commpy(document: Document, call: Node) -> Draft:
    """In its default format, which it calls MSB, D^0 is the lowest bit; but with a number as feedback, the highest."""
    lengths = [memory + 1 for memory in _integers(document, document.argument(call, 0, "memory"))]
    rows = written_rows(document, document.argument(call, 1, "g_matrix"))
    given, feedback = call.argument(4, "polynomial_format"), call.argument(2, "feedback")
    order = document.resolved(given).text if given else "MSB"
    cause = "give one memory for each row, and the format MSB, LSB or Matlab."
    document.require(len(lengths) == len(rows) and order in ("MSB", "LSB", "Matlab"), call, cause)
    cause = "CommPy builds another encoder than these numbers mean elsewhere. Write G(D) out."
    if feedback and document.words(feedback).text != "None":
        kind, is_number = call.argument(3, "code_type"), document.integer(feedback, is_c=True) is not None
        row = [feedback, *rows[0][1:]] if kind and document.resolved(kind).text == "rsc" else rows[0]
        taps = unpacked(document, [*row, feedback], lengths[0], is_lsb=False) if is_number and len(rows) == 1 else []
        document.require(taps and all(entry[0] for entry in taps), call, cause)
        return tool_draft(document, call, [taps], "CommPy")
    document.require(order == "MSB" or len(set(lengths)) == 1, call, cause)
    taps_by_row = (unpacked(document, *pair, is_lsb=order == "MSB") for pair in zip(rows, lengths, strict=True))
    return tool_draft(document, call, [[*row, [1]] for row in taps_by_row], f"CommPy's {order} format")


def _itpp(document: Document, call: Node) -> Draft:
    length = document.required_integer(document.argument(call, 1))
    row = unpacked(document, written_vector(document, document.argument(call, 0)), length, is_lsb=False)
    is_recursive = "Rec_Syst_Conv_Code" in document.plain.text  # its first generator is the feedback
    return tool_draft(document, call, [[*row, row[0] if is_recursive else [1]]], "IT++")


def _by_places(tool: str, places: tuple[int | None, ...], document: Document, call: Node) -> Draft:
    """The places of k, n, K and the polynomials among the arguments. D^0 is the lowest bit if there is a K."""
    given = (None if at is None else document.argument(call, at, _KEYS[i]) for i, at in enumerate(places[:3]))
    k, n, length = (node and document.required_integer(node) for node in given)
    nodes, k = written_vector(document, document.argument(call, places[3], "polys")), 1 if k is None else k
    if not k or not n or k < 0 or k * n != len(nodes):
        raise document.error(call, f"rate {k}/{n} needs {k} x {n} polynomials, and this has {len(nodes)}. Correct it.")
    rows = [unpacked(document, nodes[at : at + n], length, is_lsb=length is not None) for at in range(0, k * n, n)]
    return tool_draft(document, call, [[*row, [1]] for row in rows], tool)


def _strings(document: Document, call: Node) -> Draft:
    """Sionna and scikit-dsp-comm."""
    nodes = [document.resolved(node) for node in written_vector(document, document.argument(call, 0, "gen_poly", "G"))]
    if wrong := next((node for node in nodes if node.kind != "string" or not node.text or node.text.strip("01")), None):
        raise document.not_written_out(wrong, "a string of taps")
    row, is_recursive = [list(map(int, node.text)) for node in nodes], document.integer(call.argument(None, "rsc"))
    return tool_draft(document, call, [[*row, row[0] if is_recursive else [1]]], "strings of taps")


_KEYS = ("k", "rate", "k")
# The name of a call, the fewest arguments with which it builds an encoder, and its reader.
_CALLS: tuple[tuple[str, int, Callable[[Document, Node], Draft]], ...] = (
    ("poly2trellis", 0, _matlab),
    ("(?:LowRate)?ConvolutionalCode", 1, _komm),
    ("Trellis", 2, _commpy),
    ("set_generator_polynomials", 0, _itpp),
    ("cc_(?:en|de)coder[._]make", 3, partial(_by_places, "GNU Radio", (None, 2, 1, 3))),
    ("fsm", 3, partial(_by_places, "GNU Radio's fsm", (0, 1, None, 2))),
    ("correct_convolutional(?:_sse)?_create", 3, partial(_by_places, "libcorrect", (None, 0, 1, 2))),
    ("ConvEncoder|FECConv|fec_conv", 0, _strings),
)


def read(document: Document) -> list[Draft]:
    for name, least, reader in _CALLS:
        pattern, drafts = re.compile(rf"(?:.*\.)?(?:{name})"), []
        for statement, call in document.calls():
            if len(call.parts) >= least and pattern.fullmatch(f"{call.receiver and call.receiver.text}.{call.text}"):
                document.use(statement, call)
                require_encoder_kept(document, statement, call)
                drafts.append(reader(document, call))
        if drafts:
            return drafts
    return []
