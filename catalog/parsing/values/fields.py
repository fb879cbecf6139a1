"""Works out the field and its modulus, from the options and from what the text says."""

from math import lcm

from catalog.parsing.options import ReadOptions
from catalog.parsing.prose.facts import Stated
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax import grammar
from catalog.parsing.syntax.markup import without_markup
from catalog.parsing.syntax.nodes import Node
from catalog.parsing.syntax.text import Piece
from catalog.parsing.values.draft import Ground
from catalog.parsing.values.entries import EntryReader
from ingest.algebra.field import Field, field
from ingest.algebra.validation import read_modulus
from ingest.cells import check_field_size
from ingest.errors import InputError, require

_MAX_STATED = 40


def prime_ground(p: int) -> Ground:
    return Ground(field(p), field(p).modulus, list(range(p)))


def coefficients(document: Document, node: Node, p: int) -> tuple[int, ...]:
    """Of a polynomial in any one letter, a list with the lowest power first, or an integer of base-p digits."""
    node = document.unquoted(node)
    if node.kind == "call" and node.text == "Polynomial" and node.parts:
        node = document.resolved(node.parts[-1])
    if node.kind == "list":
        return tuple(document.required_integer(part) for part in node.parts)
    if (number := document.integer(node)) is not None:
        return tuple(number // p**place % p for place in range(64) if p**place <= number)
    top, bottom = EntryReader(document, prime_ground(p), [node], is_one_letter=True).read(node)
    return top if bottom == (1,) else ()


def parse_modulus(text: str, gf: Field) -> tuple[int, ...]:
    document = Document(text[:1000], ReadOptions(), end=0)  # no statement of it may define a letter
    document.plain = without_markup(text[:1000])
    try:
        found = coefficients(document, grammar.parse(document.source, Piece(0, document.plain.text)), gf.p)
    except InputError as error:
        raise InputError(f"The modulus {text[:40]!r} cannot be read. {error}") from None
    return read_modulus(list(found), gf)


def _extension(document: Document, base: int, node: Node) -> Stated[int]:
    words = document.words(node)
    cause = "a tower of fields is not read. Give the field as GF(q), with its modulus over GF(p)."
    document.require(check_field_size(base)[1] == 1, node, cause)
    if (degree := document.integer(node)) is None:
        degree = len(coefficients(document, node, base)) - 1
        document.facts.moduli.append(Stated(node, words))
    return Stated(base ** min(max(degree, 1), 99), words)


def _size(document: Document, own: int | None, has_elements: bool) -> int | None:
    facts, q = document.facts, document.options.q
    if document.options.matrix_only and q:
        return q
    facts.require_fields(document.source)
    extended = [_extension(document, base, node) for base, node in facts.extensions[:_MAX_STATED]]
    bases = {base for base, _ in facts.extensions}
    stated = {size: words for size, words in (*facts.fields, *facts.rings, *extended)[::-1] if size not in bases}
    stated = stated or dict(extended)
    sizes = {own} if own else set(stated)
    if len(sizes) > 1 and q not in sizes:
        p = check_field_size(max(sizes))[0]
        first, second = sorted(stated.values())[:2]
        cause = f"the text names two fields, {first.quoted} and {second.quoted}. Choose with --q."
        document.require(has_elements and sizes == {p, max(sizes)}, second, cause)
        sizes.remove(p)
    cause = f"The text speaks of GF({max(sizes, default=0)}), but --q is {q}. Correct one."
    require(q is None or not sizes or q in sizes, cause)
    size = max(sizes, default=None) if q is None else q
    parts = {check_field_size(part): words for part, words in facts.subfields}
    if size is None and parts:
        size = min(parts)[0] ** lcm(*(m for _, m in parts))
    for (p, m), words in parts.items():
        if size and (check_field_size(size)[0] != p or check_field_size(size)[1] % m):
            raise document.error(words, f"{words.quoted} does not lie in GF({size}). Correct one of them.")
    return size


def _modulus(document: Document, gf: Field) -> tuple[int, ...]:
    facts, given = document.facts, document.options.modulus
    found = {} if given is None else {parse_modulus(given, gf): "--modulus"}
    if gf.m == 1:
        return next(iter(found), gf.modulus)
    distinct = {words.text: Stated(node, words) for node, words in facts.moduli}
    for node, words in list(distinct.values())[:_MAX_STATED]:
        found.setdefault(read_modulus(list(coefficients(document, node, gf.p)), gf), words.quoted)
    relations = [Stated(coefficients(document, node, gf.p), words) for node, words in facts.relations[:_MAX_STATED]]
    for relation, words in relations:
        if len(relation) == gf.m + 1:
            found.setdefault(tuple(digit * pow(relation[-1], -1, gf.p) % gf.p for digit in relation), words.quoted)
    for node, words in () if facts.cue("cyclic") or document.options.cyclic else facts.beside_field[:_MAX_STATED]:
        if len(digits := coefficients(document, node, gf.p)) == gf.m + 1:
            found.setdefault(read_modulus(list(digits), gf), words.quoted)
            document.source.note("The polynomial beside the field was taken as its modulus.")
    require(len(found) < 2, f"There are two moduli, {' and '.join(list(found.values())[:2])}. Correct one.")
    if (doubt := facts.cue("modulus")) and not (found or relations or "onway" in document.plain.text):
        raise document.error(doubt, f"{doubt.quoted} speaks of a modulus that is not understood. Give --modulus.")
    modulus = next(iter(found), gf.modulus)
    for relation, words in relations:
        if gf.evaluate(relation, gf.embedding(modulus)[gf.p : gf.p + 1])[0]:
            raise document.error(words, f"{words.quoted} does not hold in {gf} with this modulus. Give --modulus.")
    return modulus


def choose_field(document: Document, own: int | None = None, *, has_elements: bool = False) -> Ground:
    """`own` is the field that the matrix itself is declared over. With nothing stated it is GF(2)."""
    size = _size(document, own, has_elements)
    require(size is not None or document.options.modulus is None, "--modulus needs the field size too. Give --q.")
    if size is None:
        if words := document.facts.cue("field"):
            raise document.error(words, f"{words.quoted} speaks of a field, but its size is not given. Give --q.")
        return prime_ground(2)._replace(is_stated=False)
    gf = field(size)
    modulus = _modulus(document, gf)
    return Ground(gf, modulus, gf.embedding(modulus).tolist())


def binary_ground(document: Document, what: str) -> Ground:
    document.facts.cues.pop("field", None)
    ground = choose_field(document)
    remedy = "Leave out --q, or write polynomials."
    require(ground.field.q == 2, f"{what} is for binary codes, not {ground.field}. {remedy}")
    return ground
