"""Refuses a text whose words may change the code. glossary.toml lists the terms, and when each is harmless."""

import re
from collections.abc import Collection, Iterable

from catalog.parsing.audit.ledger import Ledger
from catalog.parsing.statements.document import Document
from catalog.parsing.syntax.rules import expanded, load
from catalog.parsing.syntax.text import Piece
from catalog.parsing.values.draft import Draft
from ingest.algebra.code import Code
from ingest.spectra.encoder import Encoder

_ENTRIES = load("audit/glossary.toml")
_START = r"(?i)@NOT(?:(?<![a-z])|(?-i:(?<=[a-z])(?=[A-Z])))"
_TERMS = {
    name: re.compile(expanded(f"{_START}(?:(?P<verb>{entry.get('verbs', '(?!)')})|{entry.get('terms', '(?!)')})[a-z]*"))
    for name, entry in _ENTRIES.items()
}
_ORIGIN = r" (?:of(?! (?:length|order|dimension|rate|degree|size|\d|Ex))|from|by|at|with an?|(?:is )?obtained)\b"
_WORD = r"[ ,-]++(?!(?:of|by|at|in|on|to|it|this|the|an?|with|from|and|then|over)\b)[^\s.:;]+"
_NOUN = re.compile(rf"(?i)(?:(?:{_WORD}){{0,5}}?[ -]++(?:(?:en)?coder?s?|matrix)\b|(?<=code))(?!{_ORIGIN})")
_NAME = re.compile(rf"(?:{_WORD}){{1,4}}?[ .:]*+$")
_ASKED_FOR = re.compile(r"(?i)(?<!matrix of )(?<!matrix for )\b(?:the|their|an?) $")
_ATTACHED = re.compile(r"(?i)(?:\b(?:with|and|plus|by|into|inside|before|after|then)|\+) (?:an? |the )?$|\bits $")


def _is_title(document: Document, term: Piece, is_verb: bool) -> bool:
    """As in "Extended Hamming code"; not "extend it", "with an outer code" or "the distance of the extended code"."""
    text, (start, end) = document.plain.text, term.span
    before, after = text[max(start - 20, 0) : start], text[end : end + 160].partition("\n")[0]
    is_bare = (term.text.endswith("code") or after.startswith(" code")) and _ASKED_FOR.search(before)
    if _ATTACHED.search(before) or (is_bare and not re.match(r"(?: code)? (?:has|with|is given)\b", after)):
        return False
    has_noun = _NOUN.match(term.text + after, len(term.text))
    return bool(term.text.lower().endswith("ed") and (has_noun or _NAME.match(after)) if is_verb else has_noun)


def _conditions(document: Document, draft: Draft, mother: Encoder, code: Code) -> set[str]:
    facts, options, taps = document.facts, document.options, mother.numerators
    is_stream, is_said = bool(taps[:, 1:].any()) or mother.is_recursive, options.generator or options.parity_check
    is_full = mother.k > 1 and bool(facts.rates or facts.sizes) if is_stream else "cyclic" not in draft.applied
    # Beside 15, an octal 1 is D^3 by the convention, but 1 if the code is systematic.
    first_taps = taps[:, 0].any(0) | ("convention" not in draft.applied)
    is_recursive = mother.is_recursive or options.parity_check
    holds = {
        "full": is_full and (len(draft.rows) != 1 or is_said),
        "final": is_said and not is_stream and {size[:2] for size, _ in facts.sizes} == {(code.n, code.k)},
        "said": is_said,
        "exact": draft.is_exact,
        "block": not code.degree,
        "endless": not facts.cue("frame"),
        "constituent": facts.cue("constituent") or re.search(r"(?i)inner (?:\w+ )?(?:en)?code", document.plain.text),
        "punctured": mother.pattern or "punctured" not in facts.cues or (facts.rates and draft.is_exact),
        "recursive": is_recursive,
        "systematic": is_recursive or (((taps != 0).sum((0, 1)) == 1) & first_taps).any(),
    }
    return {name for name, value in holds.items() if value} | set(draft.applied)


def _check(document: Document, pieces: Iterable[Piece], names: Collection[str], conditions: Collection[str]) -> None:
    for piece in pieces:
        for name in names:
            entry = _ENTRIES[name]
            unless = entry.get("unless", ())
            for found in () if set(unless) & set(conditions) else _TERMS[name].finditer(piece.text.replace("_", " ")):
                term = Piece(piece.start + found.start(), found[0])
                may_describe = "name" in unless or ("title" in unless and "full" in conditions)
                if not (may_describe and _is_title(document, term, bool(found["verb"]))):
                    cause = entry.get("cause", "may change the code, and was not applied")
                    remedy = f"{entry['remedy']}. If the words do not apply, remove them or give --matrix-only."
                    raise document.error(term, f"{term.quoted} {cause}. {remedy}")


def check_kind(document: Document) -> None:
    """The terms that rule out any reading. They are the true cause even where the reading has failed."""
    lines = (Piece(each.start(), each[0]) for each in re.finditer(r"(?m)^.*?[A-Za-z]\W{0,3}[A-Za-z].*", document.prose))
    _check(document, lines, [name for name, entry in _ENTRIES.items() if "unless" not in entry], ())


def check_operations(ledger: Ledger, draft: Draft, mother: Encoder, code: Code) -> None:
    document, names = ledger.document, [name for name, entry in _ENTRIES.items() if "unless" in entry]
    conditions = _conditions(document, draft, mother, code)
    _check(document, ledger.sentences, names, conditions)
    _check(document, ledger.asides, names, {*conditions, "aside"})
