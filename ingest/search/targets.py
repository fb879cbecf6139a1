"""The registry of what `catalog search` looks for. Each property, ranking and type is a target already."""

from functools import partial

from ingest.code_types import TYPES, CodeType, type_named
from ingest.errors import require
from ingest.job import Outcome
from ingest.properties import PROPERTIES
from ingest.results import FREE_DISTANCE
from ingest.search.jobs import SearchJob, search_generally, search_property
from ingest.search.odp_jobs import search_odp
from ingest.search.ranking.jobs import search_ranking
from ingest.search.target import Target
from ingest.spectra.ranking import ODP, RANKINGS

_REGISTERED = (
    Target(FREE_DISTANCE, None, partial(search_generally, None)),
    *(Target(name, each, partial(search_property, each)) for name, each in PROPERTIES.items()),
    *(
        Target(name, each, search_odp if each is ODP else partial(search_ranking, each))
        for name, each in RANKINGS.items()
    ),
    *(Target(name, each, partial(search_generally, each)) for name, each in TYPES.items()),
)
TARGETS = {each.name: each for each in _REGISTERED}
_OPTIONS = {name.replace("_", "-"): each for name, each in TARGETS.items() if not isinstance(each.seeks, CodeType)}
TARGET_CHOICES = ", ".join(_OPTIONS)


def target_named(text: str | None, code_type: str | None = None) -> Target:
    """By the options --target and --type."""
    target = _OPTIONS.get(str(text or FREE_DISTANCE).lower().replace("_", "-"))
    require(target, f"There is no target {text!r}. Choose from {TARGET_CHOICES}.")
    assert target is not None
    if code_type is None:
        return target
    require(target.name == FREE_DISTANCE, "With --type the target is the free distance. Leave out --target.")
    return TARGETS[type_named(code_type).name]


def search(job: SearchJob) -> Outcome:
    return TARGETS[job.arguments["target"]].search(job)
