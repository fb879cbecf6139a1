"""The part of a binary code's page on a short packet: the frame that the visitor chose, and its error rates."""

from catalog.web.figures.counting import Missing
from catalog.web.figures.curves import Curve
from catalog.web.figures.error_plot import Series, error_plot
from catalog.web.pages.visit import Visit
from ingest.errors import InputError
from ingest.packets.error_rates import FrameErrorRates
from ingest.packets.frame import frame_of


def frame_context(visit: Visit, curve: Curve) -> dict[str, object]:
    asked = {key: visit.text(key) for key in ("steps", "ending", "crc")}
    try:
        if (steps := visit.number("steps")) is None:
            return {"asked": asked}
        frame = frame_of(steps, None, asked["crc"] or None)._replace(is_tail_biting=asked["ending"] != "terminate")
    except InputError as error:
        return {"asked": asked, "problem": str(error)}
    (counts,) = visit.counter.counts([curve.encoder], frame)
    if isinstance(counts, Missing):
        return {"asked": asked, "frame": frame, "problem": counts.reason}
    own = counts.free_distance, counts.events
    rates = FrameErrorRates.of(counts.outputs, counts.inputs, counts.without_crc or own, counts.without_crc and own)
    series = [Series(place, *curve, "soft") for place, curve in enumerate(rates.curves.items())]
    return {
        "asked": asked,
        "frame": frame,
        "counts": counts,
        "rates": rates,
        "plot": error_plot(series, is_of_frames=True),
    }
