"""What a target of the search provides."""

from collections.abc import Callable
from dataclasses import dataclass

from ingest.job import Job, Outcome, SearchArguments
from ingest.questions import Sought
from ingest.spectra.ranking import Ranking


@dataclass(frozen=True)
class Target:
    """`search` spends a job's budget on one cell.

    What it `seeks` decides which cells are open, what a job starts from, and which code is the answer.
    """

    name: str  # as in a job's arguments; --target has - for _
    seeks: Sought | Ranking
    search: Callable[[Job[SearchArguments]], Outcome]
