"""Exports that are worked out from a code: test vectors of its encoder, and its systematic form."""

import json
import random

import numpy as np

from catalog.formats.scripts import script
from catalog.formats.stored_encoder import stored_encoder
from catalog.store.schema.rows import ShownCode
from ingest.algebra.code import Code
from ingest.algebra.field import Field, field
from ingest.algebra.polynomial import times_transpose
from ingest.algebra.rational import Quotient, RationalArithmetic
from ingest.kernels.jit import Array
from ingest.notation import Notation
from ingest.streams.coders import StreamEncoder
from ingest.streams.equations import data_first, systematic_checks
from ingest.streams.guarantees import PACKET_FIELDS

_SEED, _STEPS, _PACKET_BYTES = 0, 32, 4


def _drawn(gf: Field, steps: int, k: int) -> Array:
    rng = random.Random(_SEED)  # `random` is the one method whose values every Python keeps
    return np.array([[int(rng.random() * gf.q) for _ in range(k)] for _ in range(steps)], gf.dtype)


def _systematic_word(code: Code, data: Array) -> Array:
    gf, checks, word = code.field, systematic_checks(code), np.pad(data, ((0, 0), (0, code.n - code.k)))
    for step in range(len(word)):
        past = word[step::-1][: checks.shape[1]]
        flat = np.ascontiguousarray(checks[:, : len(past)].reshape(len(checks), 1, -1))
        word[step, code.k :] = gf.neg[times_transpose(flat, past.reshape(1, 1, -1).copy(), gf.tables)[:, 0, 0]]
    return word


def _packets(code: Code) -> list[list[str]]:
    """What `StreamEncoder` sends at each step, in hexadecimal. The data comes first."""
    encoder, data = StreamEncoder(code), _drawn(field(256), _STEPS, code.k * _PACKET_BYTES)
    return [[sent.hex() for sent in encoder.push([*map(bytes, step.reshape(code.k, -1))])] for step in data]


def vectors(shown: ShownCode) -> str:
    """From the zero state. The input ends with zeros, until the registers are empty again."""
    encoder, code = stored_encoder(shown), Code.from_dict(shown)
    gf, taps = encoder.field, encoder.numerators
    inputs = np.pad(_drawn(gf, _STEPS, encoder.k), ((0, taps.shape[1] - 1), (0, 0)))
    outputs = times_transpose(inputs[None], np.ascontiguousarray(taps.transpose(2, 1, 0)), gf.tables)[0]
    sent = [outputs[step, encoder.is_sent[step % encoder.period]].tolist() for step in range(len(inputs))]
    data = _drawn(gf, _STEPS, code.k)
    found = {
        **{"label": shown["label"], "q": gf.q, "modulus": list(gf.modulus), "note": encoder.note, "seed": _SEED},
        **{"encoder": taps.transpose(0, 2, 1).tolist(), "puncture": encoder.pattern},
        **{"input": inputs.tolist(), "output": sent},
        "systematic": {
            "order": data_first(code),
            "input": data.tolist(),
            "output": _systematic_word(code, data).tolist(),
        },
        "packets": _packets(code) if code.q in PACKET_FIELDS else None,
    }
    return json.dumps(found) + "\n"


def systematic(shown: ShownCode) -> str:
    """Gauss-Jordan elimination on the outputs that carry the data. A row's denominator is its feedback."""
    code, notation = Code.from_dict(shown), Notation(shown)
    ring, data = RationalArithmetic(code.field), data_first(code)[: code.k]
    entries = code.generator.transpose(0, 2, 1)
    rows: list[list[Quotient]] = [[(tuple(np.trim_zeros(each, "b").tolist()), (1,)) for each in row] for row in entries]
    for place, column in enumerate(data):
        pivot = rows.pop(next(at for at in range(place, code.k) if rows[at][column][0]))
        pivot = [ring.divide(entry, pivot[column]) for entry in pivot]
        rows = [
            [ring.add(a, ring.negate(ring.multiply(row[column], b))) for a, b in zip(row, pivot, strict=True)]
            for row in rows
        ]
        rows.insert(place, pivot)

    def text(entry: Quotient) -> str:
        top, bottom = map(notation.polynomial, entry)
        return top if entry[1] == (1,) else f"({top})/({bottom})"

    return script(shown, "#", *(", ".join(map(text, row)) for row in rows))
