"""The registry of notations. Each makes drafts of a document, or none if the document is not its own.

The first that makes any has the text. Several drafts, such as of G and H, must be of one code.
"""

from collections.abc import Callable

from catalog.parsing.notations import alist, circulant, cyclic, equations, matrix, sparse, state_table, toolkits
from catalog.parsing.statements.document import Document
from catalog.parsing.values.draft import Draft

NOTATIONS: tuple[Callable[[Document], list[Draft]], ...] = (
    cyclic.read,
    circulant.read,
    toolkits.read,
    sparse.matrix_market,
    equations.read,
    sparse.coordinates,
    sparse.supports,
    state_table.read,
    alist.read,
    matrix.read,
)
