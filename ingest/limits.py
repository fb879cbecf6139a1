"""Limits and defaults, free of heavy imports so that every command can quote them."""

from numbers import Real

from ingest.errors import InputError, require

MAX_FIELD_SIZE = 65_536
# Up to here an element is a byte, and sums and products are full tables. Labels depend on this.
MAX_SMALL_FIELD = 256
MAX_LENGTH = 512
MAX_DEGREE = 512
# The working array of the kernel computation has about 2 n^2 (degree + 1) elements.
MAX_ALGEBRA_SIZE = 40_000_000
MAX_FILE_BYTES = 16 << 20
# Typed notations are slower to read than JSON.
MAX_TEXT_BYTES = 2 << 20
MAX_EXPONENT = 100_000
MAX_NESTING = 40
MAX_NAME_LENGTH = 1000
MAX_SEARCH_CELLS = 20_000
# For the spectrum of an encoder: at most 2^48 states, and 2^22 branches at each.
MAX_STATE_BITS = 48
MAX_BRANCH_BITS = 22
MAX_SPECTRUM_BYTES = 2 << 30
MAX_TERMS = 200
# For a frame: its steps, the entries of its tables by time and state, and the degree of a CRC.
MAX_FRAME_STEPS, MAX_FRAME_NODES, MAX_CRC_DEGREE = 1024, 1 << 25, 32
# For a stream: the steps within which a loss is to be repaired, and the packets that a decoder keeps.
MAX_DELAY, MAX_WINDOW = 255, 4096
MAX_MOTHER_OUTPUTS = 16
SPECTRUM_TERMS = 8

SIMULATED_STEPS = 1_000_000

CERTIFY_BUDGET = 20.0
INGEST_BUDGET = 2.0
REFINE_BUDGET = 60.0
VERIFY_BUDGET = 2.0
SEARCH_BUDGET = 10.0
# A longer local search is cut into jobs of so many seconds, which is the most that a kill can lose of it.
SLICE_SECONDS = 20.0
# For certifying what a search has found.
RECORD_BUDGET = 5.0


def check_budget(seconds: float) -> None:
    require(isinstance(seconds, Real), f"The budget is {repr(seconds)[:40]}: give a number of seconds.")
    require(seconds >= 0, f"The budget is {seconds}: give 0 or more seconds.")  # NaN fails this too


def check_length(n: int) -> None:
    require(n <= MAX_LENGTH, f"The length {n} is past the limit: n can be at most {MAX_LENGTH}.")


def degree_limit(n: int) -> int:
    return min(MAX_DEGREE, MAX_ALGEBRA_SIZE // max(n * n, 1) - 1)


def check_size(n: int, degree: int) -> None:
    """Refuse a code past the limits, before anything is built."""
    check_length(n)
    limit = degree_limit(n)
    if degree > limit:
        raise InputError(f"The row degrees add up to {degree}, which is past the limit: at length {n} it is {limit}.")


def is_within(n: int, degree: int, max_n: int | None, max_degree: int | None) -> bool:
    """Whether a code fits the sizes that the user asked for; None is no limit."""
    return (max_n is None or n <= max_n) and (max_degree is None or degree <= max_degree)
