"""Megabytes of data a second through the stream coders, beside zfec's MDS block code.   python -m benchmarks.streams

Packets have 1,200 bytes, the field is GF(256), and each packet is lost with a chance of 5%. zfec's block has the
packets of delay + 1 steps. Both decoders get lists of bytes with None for a loss, and both are checked afterwards.
"""

import random
import time
from collections.abc import Callable
from typing import Any

import zfec

from benchmarks.measure import machine
from catalog import Catalog, StreamDecoder, StreamEncoder

CASES = ((2, 1, 4), (3, 2, 2), (3, 2, 4), (5, 4, 4), (5, 4, 8), (8, 7, 3))  # n, k and the delay
_BYTES, _LOSS, _STEPS, _RUNS = 1200, 0.05, 3600, 7


def fastest(new_coder: Callable[[], Callable[[Any], Any]], inputs: list[Any]) -> tuple[float, Any]:
    """The coder is made before the clock starts."""
    times = []
    for _ in range(_RUNS):
        coder, result = new_coder(), None
        start, result = time.process_time(), list(map(coder, inputs))
        times.append(time.process_time() - start)
    return min(times), result


def ours(code: Any, data: list[bytes], rng: random.Random) -> tuple[float, float]:
    steps = [data[first : first + code.k] for first in range(0, len(data), code.k)]
    encoding, sent = fastest(lambda: StreamEncoder(code).push, steps)
    received = [[None if rng.random() < _LOSS else packet for packet in step] for step in sent]
    decoding, known = fastest(lambda: StreamDecoder(code).push, received)
    right = sum(packet == steps[step][index] for some in known for step, index, packet in some)
    if right != sum(map(len, known)) or right < 0.99 * len(data):
        raise RuntimeError("The decoder has failed.")
    return encoding, decoding


def rival(n: int, k: int, data: list[bytes], rng: random.Random) -> tuple[float, float]:
    blocks = [tuple(data[first : first + k]) for first in range(0, len(data), k)]
    encoding, sent = fastest(lambda: zfec.Encoder(k, n).encode, blocks)
    received = [[None if rng.random() < _LOSS else packet for packet in block] for block in sent]

    def decode(block: list[bytes | None]) -> Any:
        places = [place for place in range(n) if block[place] is not None][:k]
        return decoder.decode([block[place] for place in places], places) if len(places) == k else None

    decoder = zfec.Decoder(k, n)
    decoding, known = fastest(lambda: decode, received)
    if any(some is not None and tuple(some) != block for some, block in zip(known, blocks, strict=True)):
        raise RuntimeError("zfec has failed.")
    return encoding, decoding


def main() -> None:
    print(f"{machine()}\n\n| rate | delay | encoding | zfec | decoding | zfec | both, ratio |\n|{' --- |' * 7}")
    for n, k, delay in CASES:
        rng, answer = random.Random(0), Catalog.example().for_stream(n, k, delay)
        assert answer is not None
        length, dimension = answer.guarantee.block
        data = [rng.randbytes(_BYTES) for _ in range(_STEPS * k)]
        own, other = ours(answer.code.code, data, rng), rival(length, dimension, data, rng)
        speeds = (
            f"{len(data) * _BYTES / seconds / 1e6:,.0f}" for pair in zip(own, other, strict=True) for seconds in pair
        )
        print(f"| {k}/{n} | {delay} | {' | '.join(speeds)} | {sum(other) / sum(own):.2f} |", flush=True)


if __name__ == "__main__":
    main()
