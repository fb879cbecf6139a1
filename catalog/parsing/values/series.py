"""Generators that are listed one by one, as g0 = ..., g1 = ..."""

import re
from collections import defaultdict
from collections.abc import Sequence

from catalog.parsing.prose.roles import RolePlace, series_place
from catalog.parsing.statements.document import BASES, Document
from catalog.parsing.syntax.nodes import Node, Statement
from catalog.parsing.syntax.rules import WORDS
from catalog.parsing.values.entries import EntryReader
from catalog.parsing.values.fields import prime_ground


def _has_feedback(document: Document, statement: Statement) -> bool | None:
    """Whether the words at this value call it the feedback, or the forward polynomial."""
    aside = re.match(r" *\(([a-z -]{1,30})\)", document.plain.text[statement.value.end : statement.value.end + 40])
    before = re.sub(r"^ *\([a-z -]{1,30}\)", "", statement.lead).rpartition("\n")[2][-40:]
    found = list(WORDS["feedback"].finditer(aside[1] if aside else f"{before} {statement.label.name}"))
    return bool(found[-1][1]) if found else None


def _place(document: Document, statement: Statement) -> RolePlace | None:
    if place := series_place(statement.label):
        return place
    is_single = statement.value.kind in ("number", "sum", "based")
    return RolePlace("g", ()) if is_single and _has_feedback(document, statement) is not None else None


def _forms(document: Document, node: Node) -> set[str]:
    """The strings of bits that a value may mean, without the zeros at either end."""
    if node.kind == "list":
        return {"".join(part.text for part in node.parts).strip("0")}
    if node.kind == "number":
        plausible = [base for base in (2, 8, 10) if max(node.text) < str(base) or base == 10]
        bases = [BASES[node.text[:2]]] if node.text[:2] in BASES else plausible
        return {f"{document.digits(node, base):b}".strip("0") for base in bases}
    return {"".join(map(str, EntryReader(document, prime_ground(2), [node]).read(node)[0])).strip("0")}


def _clearest(document: Document, statement: Statement) -> Node:
    """Of several forms of one generator, which must agree."""
    values = [statement.value, *statement.restated]
    if len(values) == 1 or statement.label.rest.startswith("/"):
        return statement.value
    best = min(values, key=lambda node: (node.kind in ("number", "list"), node.text[:2] != "0o", node.kind == "list"))
    is_delay = "D" in document.words(best).text
    for node in values:
        forms = _forms(document, node)
        if not _forms(document, best) & (forms | {form[::-1] for form in forms if is_delay or node.text[:2] == "0x"}):
            quoted = f"{document.words(best).quoted} and {document.words(node).quoted}"
            raise document.error(node, f"{quoted} differ, at least in their bit order. Keep one of them.")
    return best


def _arranged(document: Document, group: Sequence[tuple[RolePlace, Statement]]) -> list[list[Node]]:
    values = [_clearest(document, statement) for _, statement in group]
    indices = [place.indices for place, _ in group]
    if all(len(each) == 1 and 10 <= each[0] < 100 for each in indices) and len({each[0] // 10 for each in indices}) > 1:
        indices = [divmod(each[0], 10) for each in indices]
    if all(len(each) == 2 for each in indices):
        table = dict(zip(indices, values, strict=True))
        inputs, outputs = (sorted({each[axis] for each in indices}) for axis in (0, 1))
        if len(table) != len(inputs) * len(outputs):
            raise document.error(group[0][1], "a generator of this list is missing. Write 0 for a zero one.")
        return [[table[i, j] for j in outputs] for i in inputs]
    feedback = [_has_feedback(document, statement) for _, statement in group]
    if feedback.count(True) == 1 and all(value.kind in ("number", "sum") for value in values):
        below = values.pop(feedback.index(True))
        return [[value.wrapped("product", below.wrapped("inverse")) for value in (below, *values)]]
    is_whole = all(indices) and len(set(indices)) == len(indices) == max(indices)[0] - min(indices)[0] + 1
    if is_whole and indices != sorted(indices) and not any(each.label.rest.startswith("/") for _, each in group):
        raise document.error(group[0][1], "these are not in the order of their numbers. List them as they are sent.")
    return [values]


def series(document: Document, statements: Sequence[Statement]) -> list[tuple[str, list[Statement], list[list[Node]]]]:
    """The stem, the statements and the values of each list."""
    groups: defaultdict[str, list[list[tuple[RolePlace, Statement]]]] = defaultdict(lambda: [[]])
    seen: defaultdict[str, dict[tuple[int, ...], str]] = defaultdict(dict)
    for statement in statements:
        if place := _place(document, statement):
            # A label that comes again with another value starts a new list; a standard may repeat a generator.
            text = document.words(statement.value).text.replace(" ", "")
            if place.indices and seen[place.stem].setdefault(place.indices, text) != text:
                groups[place.stem].append([])
                seen[place.stem] = {place.indices: text}
            groups[place.stem][-1].append((place, statement))
    lists = (group for same in groups.values() for group in same if len(group) > 1)
    return [(group[0][0].stem, [each for _, each in group], _arranged(document, group)) for group in lists]
