"""The block code of some steps of an encoder: tail-biting, or terminated, as in Johannesson and Zigangirov (2015).

A tail-biting word is a path of `steps` branches that ends in its first state. A terminated one starts in the zero
state, and after `steps` inputs takes as many more steps as the longest register has cells to return there. Puncturing
starts at step 0, and goes on through that tail.
"""

from dataclasses import replace

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.linear import inverse, row_reduce
from ingest.algebra.polynomial import constant_product, row_degrees
from ingest.algebra.validation import is_integer
from ingest.errors import require
from ingest.limits import MAX_LENGTH
from ingest.spectra.encoder import Encoder


def period_notes(encoder: Encoder, steps: int) -> list[str]:
    """For a tail-biting block."""
    note = f"The puncturing period {encoder.period} does not divide {steps}, so the last period is cut short."
    return [note] * bool(steps % encoder.period)


def block_code(encoder: Encoder, steps: int, *, is_tail_biting: bool) -> tuple[Code, Encoder]:
    """The code, with notes on whatever was not as one expects, and the block encoder that takes the same inputs."""
    require(is_integer(steps) and steps >= 1, "Give the number of steps as a whole number, 1 or more.")
    gf, taps, k, n, notes = encoder.field, encoder.taps, encoder.k, encoder.n, []
    memory = int(row_degrees(taps).max())
    span = steps if is_tail_biting else steps + memory
    periods, rest = divmod(span, encoder.period)
    length, inputs = periods * encoder.outputs + int(encoder.is_sent[:rest].sum()), k * steps
    require(length <= MAX_LENGTH, f"The block has length {length}, past the limit of {MAX_LENGTH}. Take fewer steps.")
    require(inputs < length, f"The block sends {length} symbols for {inputs} inputs. Send more than that.")
    shifted, starts = np.zeros((steps, k, span, n + k), gf.dtype), np.arange(steps)
    for power in range(memory + 1):  # with fewer steps than the memory, taps wrap onto each other
        places = (starts + power) % span
        shifted[starts, :, places] = gf.add[shifted[starts, :, places], taps[:, power]]
    is_sent = encoder.is_sent[np.arange(span) % encoder.period].ravel()
    generator = shifted[..., :n].reshape(inputs, -1)[:, is_sent]
    if encoder.is_recursive or (taps[:, 0, n:] != np.eye(k)).any():
        from_inputs = inverse(shifted[:, :, :steps, n:].reshape(inputs, inputs), gf.tables)
        if from_inputs is None:
            notes.append(
                f"With {steps} steps this recursive encoder cannot bite its tail on every input: its feedback shares "
                f"a factor with D^{steps} - 1. This is the code of its closed paths, with the numerators as encoder."
            )
        else:
            generator = constant_product(from_inputs, generator, gf.tables)
    basis = row_reduce(generator, gf.tables)[0]
    require(len(basis), f"With {steps} steps every input gives the zero word. Take another number of steps.")
    if len(basis) < inputs:
        generator = basis
        notes.append(
            f"With {steps} steps different inputs give the same word, so the dimension is {len(basis)}, not {inputs}. "
            "This is the code of those words, with its reduced echelon form as encoder."
        )
    notes += period_notes(encoder, steps) * is_tail_biting
    code = replace(Code.from_generator(gf, generator), notes=tuple(notes))
    note = " ".join(filter(None, [encoder.note, *notes])) or None
    return code, replace(Encoder.from_generator(gf, generator), note=note)
