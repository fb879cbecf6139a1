"""Counts one encoder's spectrum. Importing this loads numba, so only the thread of `counting` does."""

import numpy as np

from catalog.formats.octal import OctalEncoder
from ingest.algebra.field import field
from ingest.packets.frame import Frame
from ingest.packets.spectra import frame_spectrum
from ingest.spectra.encoder import Encoder
from ingest.spectra.events import OutOfReach, Spectrum, encoder_spectrum

__all__ = ["OutOfReach", "count"]


def count(encoder: OctalEncoder, frame: Frame | None, terms: int, seconds: float) -> Spectrum:
    powers = range(max(encoder.constraint_lengths))
    matrix = np.array([[[entry >> power & 1 for entry in row] for power in powers] for row in encoder.rows])
    plain = Encoder.from_generator(field(2), matrix).with_pattern(encoder.pattern or None)
    return frame_spectrum(plain, frame, terms, seconds) if frame else encoder_spectrum(plain, terms, seconds)
