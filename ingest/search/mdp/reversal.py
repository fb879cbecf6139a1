"""Looks for a reverse MDP code among random MDP codes, by testing the blocks of each one's time reverse.

A code that inherits an automorphism from its blocks has it in reverse too, and so far fewer minors to go wrong.
"""

import random

import numpy as np

from ingest.algebra.code import Code
from ingest.algebra.field import Field, field
from ingest.cells import Cell
from ingest.kernels.jit import Array
from ingest.kernels.meter import USED
from ingest.search.mdp.backtracking import Rules, logs_of, walk
from ingest.search.mdp.minor_program import program_for
from ingest.search.mdp.randomised import random_blocks
from ingest.search.mdp.realisation import blocks_of, realisations
from ingest.search.mdp.toeplitz import ToeplitzShape

# Nanoseconds to make a code of some blocks, and blocks of its reverse.
_CODE_COST = 1_500_000


def _is_superregular(gf: Field, shape: ToeplitzShape, blocks: Array, meter: Array, stop: Array) -> bool:
    entries = blocks[tuple(np.transpose(shape.entries))]
    if not entries.all():
        return False
    given, program = gf.log[entries].astype(np.uint32)[None], program_for(shape, tuple(shape.entries))
    return bool(walk(program, logs_of(gf.q), Rules.free(len(entries), gf.q), given, given.copy(), 0, meter, stop)[0])


def draw_reverse_mdp(cell: Cell, rng: random.Random, meter: Array, stop: Array) -> Code | None:
    gf, shape = field(cell.q), ToeplitzShape.of(cell)
    for blocks in random_blocks(shape, gf, rng, meter, stop):
        meter[USED] += _CODE_COST
        code = next(realisations(cell, blocks, rng), None)
        if code and _is_superregular(gf, shape, blocks_of(code.reverse()), meter, stop):
            return code
    return None
