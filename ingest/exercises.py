"""Tiny cases that compile or load the certifier's kernels, a group at a time."""

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import field
from ingest.algebra.linear import rank
from ingest.algebra.polynomial import kernel_rows, times_transpose
from ingest.certify import certify
from ingest.distance.codewords import word_on_support
from ingest.distance.engines.bidirectional import Bidirectional
from ingest.distance.engines.cyclic_shifts import has_cyclic_supports
from ingest.distance.engines.engine import Engine
from ingest.distance.engines.state_diagram import StateDiagram
from ingest.distance.engines.support import SupportSearch
from ingest.distance.knowledge import FREE, Knowledge
from ingest.distance.planner import Planner
from ingest.kernels.budget import Budget
from ingest.spectra.encoder import Encoder
from ingest.spectra.events import sound_spectrum

_GENERATOR = np.array([[[1, 1], [1, 0], [1, 1]]], np.uint8)


def _planner(engine: type[Engine]) -> Planner:
    return Planner(Knowledge(Code.from_generator(field(2), _GENERATOR)), Budget(1), [engine])


def matrices() -> None:
    """Those that building a code reaches last."""
    tables = field(2).tables
    times_transpose(_GENERATOR, kernel_rows(_GENERATOR, tables)[0], tables)
    rank(_GENERATOR[0], tables)


def state_diagram() -> None:
    _planner(StateDiagram).settle(FREE, 1.0)


def bidirectional() -> None:
    _planner(Bidirectional).settle(FREE, 1.0)


def witnesses() -> None:
    """Those that spell out a codeword, and that find the cyclic shifts which shorten its search."""
    code = Code.from_generator(field(2), np.array([[[1, 1], [1, 1], [1, 1], [1, 0]]], np.uint8))  # no row weighs least
    Planner(Knowledge(code), Budget(1), [Bidirectional]).settle(FREE, 1.0)
    word_on_support(code, np.arange(8), FREE)
    has_cyclic_supports(code)


def support_search() -> None:
    planner = _planner(SupportSearch)
    planner.look_for_word(FREE, 1, 1e-4)
    planner.settle(FREE, 1.0)


def erasure_flags() -> None:
    certify(Code.from_dict({"q": 5, "generator": [[[1, 1], [1, 2]]]}))  # reverse MDP, so its minors are examined


def error_events() -> None:
    sound_spectrum(Encoder.from_generator(field(2), _GENERATOR), 1, Budget(1))


# What a batch of codes is sure to reach, and what one binary code is, in two lists of about equal work.
MANY_CODES = (bidirectional, state_diagram, support_search, erasure_flags, witnesses)
ONE_CODE = ([bidirectional], [error_events])
