"""What a stored question is about, and how it reads."""

from ingest.code_types import TYPES, CodeType
from ingest.errors import require
from ingest.profiles import GREATER, ODP, Shape, profile_in
from ingest.properties import PROPERTIES, Property
from ingest.results import FREE_DISTANCE, Question

# A property; or a large free distance, among the codes of a type or, with None, among all codes.
Sought = Property | CodeType | None


def sought_by(question: Question) -> Sought:
    sought: Sought = PROPERTIES.get(question.property) or TYPES.get(question.property)
    require(sought or question.property == FREE_DISTANCE, f"No search is for {str(question.property)[:40]!r}.")
    return sought


def asks_distance(question: Question) -> bool:
    return not profile_in(question.property) and not isinstance(sought_by(question), Property)


def question_text(question: Question) -> str:
    """
    >>> question_text(Question(2, 4, 2, 3, "lcd", 7))
    '(4, 2, 3) over GF(2), lcd, free distance 7'
    """
    if profile_in(question.property, GREATER):
        return f"{Shape(*question[:3])}, profile to depth {question.degree}"
    if profile_in(question.property, ODP):
        return f"{question.cell}, ODP, free distance {question.unreached}"
    kind = [question.property] if sought_by(question) else []
    return ", ".join([str(question.cell), *kind, *[f"free distance {question.unreached}"] * asks_distance(question)])


def proved_text(question: Question, sought: Sought = None) -> str:
    """`sought` is what was asked for, if that comes to the same."""
    if profile := profile_in(question.property, GREATER):
        distances = ", ".join(map(str, profile))
        return f"Proved by exhaustive search: no code of {Shape(*question[:3])} has a profile greater than {distances}."
    is_odp = bool(profile_in(question.property, ODP))
    sought = sought or (None if is_odp else sought_by(question))
    kind = f"{sought.title} " if isinstance(sought, CodeType) else "ODP " * is_odp
    what = f"is {sought.title}" if isinstance(sought, Property) else f"has free distance {question.unreached} or more"
    return f"Proved by exhaustive search: no {kind}{question[1:4]} code over GF({question.q}) {what}."
