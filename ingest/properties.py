"""The ways in which a code's distances can be as large as possible: MDS, strongly MDS, MDP and its stronger forms.

Strongly MDS and MDP are from Gluesing-Luerssen, Rosenthal and Smarandache (2006), and reverse and complete MDP from
Tomás, Rosenthal and Smarandache (2012).
"""

from collections.abc import Callable
from dataclasses import dataclass

from ingest.bounds import column_bound, mdp_depth, singleton_bound, strongly_mds_depth
from ingest.cells import Parameters
from ingest.errors import require


@dataclass(frozen=True, repr=False)
class Property:
    """A code has it only if the column distance at `depth`, or with None the free distance, reaches `distance`.

    Both are functions of n, k and the degree. That is all it takes, unless the property is stronger than one that it
    `implies`. `obstacle` says why no field has such a code with those parameters.

    >>> STRONGLY_MDS.target((7, 4, 2)), STRONGLY_MDS.means_mdp((7, 4, 2)), STRONGLY_MDS.means_mdp((7, 5, 2))
    ((1, 6), False, True)
    """

    name: str  # as in SQL; an option has - for _
    title: str
    depth: Callable[[int, int, int], int | None]
    distance: Callable[[int, int, int], int]
    implies: "Property | None" = None
    obstacle: Callable[[int, int, int], str | None] = lambda _n, _k, _degree: None

    def __repr__(self) -> str:
        return f"<Property {self.name}>"

    @property
    def flag(self) -> str:
        return f"is_{self.name}"

    @property
    def option(self) -> str:
        return self.name.replace("_", "-")

    def target(self, parameters: Parameters) -> tuple[int | None, int]:
        return self.depth(*parameters), self.distance(*parameters)

    def means_mdp(self, parameters: Parameters) -> bool:
        """Strongly MDS is the same as MDP where n - k divides the degree. Elsewhere neither implies the other."""
        return self.implies is None and self.target(parameters) == MDP.target(parameters)

    def is_excluded(self, parameters: Parameters, upper: int, first: int) -> bool:
        """Whether it is impossible where no free distance exceeds `upper`, and no d_0 exceeds `first`.

        A column distance is at most the free distance, and grows from d_0 by at most n - k a step.
        """
        (n, k, _), (depth, distance) = parameters, self.target(parameters)
        return distance > upper or (depth is not None and distance - depth * (n - k) > first)


def _maximal_distance(n: int, k: int, degree: int) -> int:
    return column_bound(n, k, mdp_depth(n, k, degree))


def _unequal_checks(n: int, k: int, degree: int) -> str | None:
    """The parity checks of a complete MDP code have equal degrees."""
    return f"complete MDP needs n - k = {n - k} to divide the degree" if degree % (n - k) else None


MDS = Property("mds", "MDS", lambda _n, _k, _degree: None, singleton_bound)
STRONGLY_MDS = Property("strongly_mds", "strongly MDS", strongly_mds_depth, singleton_bound)
MDP = Property("mdp", "MDP", mdp_depth, _maximal_distance)
REVERSE_MDP = Property("reverse_mdp", "reverse MDP", mdp_depth, _maximal_distance, MDP)
COMPLETE_MDP = Property("complete_mdp", "complete MDP", mdp_depth, _maximal_distance, REVERSE_MDP, _unequal_checks)

PROPERTIES = {each.name: each for each in (MDS, STRONGLY_MDS, MDP, REVERSE_MDP, COMPLETE_MDP)}
DISTANCE_PROPERTIES = tuple(each for each in PROPERTIES.values() if not each.implies)
PROPERTY_CHOICES = ", ".join(each.option for each in PROPERTIES.values())


def property_named(text: str) -> Property:
    name = str(text).lower().replace("-", "_")
    require(name in PROPERTIES, f"There is no property {text!r}. Choose from {PROPERTY_CHOICES}.")
    return PROPERTIES[name]
