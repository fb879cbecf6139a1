"""The functions of the Python API, which `catalog` offers by name. These were released at this address too."""

from ingest.lazy import deferred

with deferred():
    from catalog.api.encoders import best_puncturing, export, parse, parse_encoder, spectrum

__all__ = ["best_puncturing", "export", "parse", "parse_encoder", "spectrum"]
