"""Column distances by following every path of the minimal trellis that stays below the cap.

Where the states far outnumber those paths, few of them ever meet, so it pays not to look. The paths go on a chunk at a
time, depth first, which needs little memory. One sweep gives every column distance below the cap.
"""

import math

import numpy as np

from ingest.distance.engines.engine import Engine
from ingest.distance.knowledge import Depth
from ingest.kernels.intrinsics import shared_read
from ingest.kernels.jit import Array, uncounted
from ingest.trellis.minimal import ADDENDS, CLOSING, FORWARD, OPENING, expected_paths, trellis_of
from ingest.trellis.packing import STATE_BITS, Packing, add_states, close_check, open_check

_CHUNK, _MAX_POSITIONS = 512, 4096
# A shorter search is left to the engines that are loaded anyway.
_SET_UP_SECONDS, _SECONDS_PER_PATH = 4e-3, 2.5e-9


@uncounted
def _follow(steps: Array, packing: Packing, paths: Array, counts: Array, least: Array, cap: int, stop: Array) -> bool:
    """Lowers `least[j]` to the weight of each path of j + 1 blocks, and says whether it saw them all.

    `paths[position]` holds the states and the weights of `counts[position]` paths that are yet to be followed.
    """
    (q, p, digit_bits, bits, ones, unpacked, _), n, position = packing, len(steps), 0
    while position >= 0:
        if not counts[position]:
            position -= 1
            continue
        if shared_read(stop, 0):
            return False
        below, shift, addends = (
            steps[position % n, OPENING],
            steps[position % n, CLOSING],
            steps[position % n, ADDENDS:],
        )
        states, weights, new_states, new_weights = (
            paths[position, 0],
            paths[position, 1],
            paths[position + 1, 0],
            paths[position + 1, 1],
        )
        first, found = max(counts[position] - (_CHUNK if shift >= 0 else _CHUNK // q), 0), np.uint64(0)
        for index in range(np.uint64(first), np.uint64(counts[position])):
            state, weight = open_check(states[index], below, bits), weights[index]
            if shift >= 0:
                value = unpacked[np.uint64(state >> shift & (1 << bits) - 1)]
                new_states[found] = close_check(add_states(state, addends[value], p, digit_bits, ones), shift, bits)
                new_weights[found] = weight = weight + (value != 0)
                found += np.uint64(weight < cap)
            else:
                new_states[found], new_weights[found] = state, weight
                found += np.uint64(1)
                for other in range(1, q if weight else 2):  # a word's first symbol can be taken to be 1
                    new_states[found] = add_states(state, addends[other], p, digit_bits, ones)
                    new_weights[found] = weight + 1
                    found += np.uint64(weight + 1 < cap)
        counts[position], position = first, position + 1
        if position % n == 0:
            lightest, kept = least[position // n - 1], np.uint64(0)
            for index in range(found):
                new_states[kept], new_weights[kept] = new_states[index], new_weights[index]
                lightest = min(lightest, new_weights[index] or cap)
                kept += np.uint64(new_weights[index] != 0)
            least[position // n - 1], found = lightest, kept
        counts[position] = found if position < len(paths) - 1 else 0
    return True


class CodeTree(Engine):
    name = "code-tree"

    def estimate(self, depth: Depth, cap: int) -> float:
        code = self.code
        if depth is None or not code.degree or code.field.is_large or (depth + 1) * code.n > _MAX_POSITIONS:
            return math.inf
        if (trellis := trellis_of(code)).bits > STATE_BITS:
            return math.inf
        paths = expected_paths(trellis.closes, trellis.widths, code.q, cap)[0]
        return _SET_UP_SECONDS + trellis.setup_seconds + float(paths.sum()) * _SECONDS_PER_PATH

    def search(self, depth: Depth, cap: int) -> None:
        """It goes somewhat deeper than it is asked to, as the next depths are wanted next and cost little more."""
        assert depth is not None
        trellis, n = trellis_of(self.code), self.code.n
        least = np.full(min(depth + depth // 4 + 2, _MAX_POSITIONS // n), cap, np.int64)
        paths = np.empty((len(least) * n + 1, 2, _CHUNK + 1), np.int64)
        paths[0, :, 0], counts = 0, np.eye(1, len(paths), dtype=np.int64)[0]
        if _follow(trellis.steps[FORWARD], trellis.packing, paths, counts, least, cap, self.budget.stop):
            for block, distance in enumerate(least.tolist()):
                self.knowledge.raise_lower(block, distance, self.reason)
                if distance < cap:
                    self.knowledge.cut_upper(block, distance, self.reason)
