"""A database of certified error-correcting codes.

>>> import catalog
>>> code = catalog.parse("1+D^2, 1+D+D^2")
>>> catalog.free_distance(code) == 5 == catalog.Catalog.example().answer(q=2, n=2, k=1, degree=2).upper_bound
True

`Catalog` looks codes up. `parse`, `construct` and `search` make one, `certify` proves its distances, and `verify`
checks that proof. `review` gives a verdict on each code of a table. `spectrum` and the plots are for its error rates.
`frame_spectrum` and `best_crc` are for short packets, and `StreamEncoder`, `StreamDecoder` and `simulate` for streams.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from catalog import own_ingest

own_ingest.register_at_first_use()

__version__ = "0.4.0"

if TYPE_CHECKING:
    from catalog.api.checking import verify
    from catalog.api.codes import construct, search
    from catalog.api.encoders import best_puncturing, export, parse, parse_encoder, spectrum
    from catalog.api.packets import best_crc, frame_spectrum
    from catalog.api.plots import plot_error_rates, plot_profile, plot_simulation
    from catalog.api.reviewing import Review, review
    from catalog.api.streams import simulate
    from catalog.catalogue import Catalog
    from catalog.formats.notebook import Table
    from catalog.running.verification import Verification
    from catalog.store.schema.stored_code import ConflictError, StoredCode
    from catalog.wording.answer import Answer
    from catalog.wording.streams import StreamAnswer
    from ingest.algebra.code import Code
    from ingest.cells import Cell
    from ingest.certificate import Certificate
    from ingest.certify import certify, column_distances, distance_spectrum, free_distance
    from ingest.distance.interval import Interval
    from ingest.errors import InputError, NotFoundError
    from ingest.packets.spectra import BestCrc, FrameSpectrum
    from ingest.spectra.encoder import Encoder
    from ingest.spectra.error_rates import UnionBound
    from ingest.spectra.events import Spectrum
    from ingest.spectra.puncturing import Puncturing
    from ingest.streams.channels import GilbertElliott
    from ingest.streams.coders import StreamDecoder, StreamEncoder
    from ingest.streams.simulation import Simulation

__all__ = [
    "Answer",
    "BestCrc",
    "Catalog",
    "Cell",
    "Certificate",
    "Code",
    "ConflictError",
    "Encoder",
    "FrameSpectrum",
    "GilbertElliott",
    "InputError",
    "Interval",
    "NotFoundError",
    "Puncturing",
    "Review",
    "Simulation",
    "Spectrum",
    "StoredCode",
    "StreamAnswer",
    "StreamDecoder",
    "StreamEncoder",
    "Table",
    "UnionBound",
    "Verification",
    "best_crc",
    "best_puncturing",
    "certify",
    "column_distances",
    "construct",
    "distance_spectrum",
    "export",
    "frame_spectrum",
    "free_distance",
    "parse",
    "parse_encoder",
    "plot_error_rates",
    "plot_profile",
    "plot_simulation",
    "review",
    "search",
    "simulate",
    "spectrum",
    "verify",
]

# Loaded on first use: numba takes longer to import than a query takes to answer.
_HOMES = {
    "catalog.api.codes": ("construct", "search"),
    "catalog.api.encoders": ("best_puncturing", "export", "parse", "parse_encoder", "spectrum"),
    "catalog.api.plots": ("plot_error_rates", "plot_profile", "plot_simulation"),
    "catalog.api.reviewing": ("Review", "review"),
    "catalog.catalogue": ("Catalog",),
    "catalog.formats.notebook": ("Table",),
    "catalog.running.verification": ("Verification",),
    "catalog.store.schema.stored_code": ("ConflictError", "StoredCode"),
    "catalog.wording.answer": ("Answer",),
    "ingest.algebra.code": ("Code",),
    "ingest.cells": ("Cell",),
    "ingest.certificate": ("Certificate",),
    "ingest.certify": ("certify", "column_distances", "distance_spectrum", "free_distance"),
    "ingest.distance.interval": ("Interval",),
    "ingest.errors": ("InputError", "NotFoundError"),
    "ingest.spectra.encoder": ("Encoder",),
    "ingest.spectra.error_rates": ("UnionBound",),
    "ingest.spectra.events": ("Spectrum",),
    "ingest.spectra.puncturing": ("Puncturing",),
    "catalog.api.packets": ("best_crc", "frame_spectrum"),
    "catalog.api.streams": ("simulate",),
    "ingest.packets.spectra": ("BestCrc", "FrameSpectrum"),
    "ingest.streams.channels": ("GilbertElliott",),
    "ingest.streams.coders": ("StreamDecoder", "StreamEncoder"),
    "ingest.streams.simulation": ("Simulation",),
    "catalog.wording.streams": ("StreamAnswer",),
}


def __getattr__(name: str) -> Any:
    if name == "verify":  # the checker's package, which can be called
        return import_module("catalog.verify")
    for module, names in _HOMES.items():
        if name in names:
            own_ingest.register()
            return globals().setdefault(name, getattr(import_module(module), name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
