"""The words of a frame, against the reference values and against encoding every packet."""

import itertools
import random

import numpy as np
import pytest
from scipy.special import erfc

import catalog
from catalog import InputError
from ingest.packets import spectra
from ingest.spectra.termination import block_code
from tests.support.helpers import reference_codes, reference_rows


def octal(text, **options):
    return catalog.parse_encoder(text, octal="matlab", **options)


def frame(row, check_bits):
    return {row["termination"].replace("-", "_"): row["message_bits"] + check_bits}


def test_the_reference_frames():
    for row in reference_codes("packets"):
        encoder, crc, terms = octal(row["octal"]), row.get("crc"), len(row["words"])
        steps = frame(row, int(crc or "0x1", 16).bit_length() - 1)
        if "best_of_degree" in row:
            best = catalog.best_crc(encoder, row["best_of_degree"], terms=terms, **steps)
            assert (best.crc, best.is_complete) == (crc, True)
        found = best.spectrum if "best_of_degree" in row else catalog.frame_spectrum(encoder, terms, crc=crc, **steps)
        assert (found.free_distance, found.events) == (row["distance"], row["words"]), row


def test_the_published_best_crcs():
    for row in reference_rows("best_crcs"):
        best = catalog.best_crc(octal(row["octal"]), row["crc_degree"], terms=1, **frame(row, row["crc_degree"]))
        found = best.crc, best.spectrum.free_distance, best.spectrum.events, best.is_complete
        assert found == (row["crc"], row["distance"], [row["words"]], True), row


ENCODERS = {
    "plain": lambda: octal("13 17"),
    "rate 1/3": lambda: octal("5 7 7"),
    "punctured": lambda: octal("13 17", puncture="110;101"),
    "recursive": lambda: catalog.parse_encoder("1, (1+D^2)/(1+D+D^2)"),
    "two inputs": lambda: catalog.parse_encoder("1, 1, 1; 1+D^2, 1+D+D^2, D"),
}


@pytest.mark.parametrize("name", ENCODERS)
def test_every_packet_is_counted_once(name, monkeypatch):
    monkeypatch.setattr(spectra, "MAX_BRANCH_BITS", 0)
    encoder, rng, compared = ENCODERS[name](), random.Random(name), 0
    for bits, is_tail_biting, degree in itertools.product((2, 4, 7, 10, 13), (True, False), (0, 1, 3)):
        steps, crc = bits // encoder.k, 1 << degree | rng.getrandbits(degree) | 1
        asked = {"tail_biting" if is_tail_biting else "terminate": steps, "crc": crc}
        try:
            code, block = block_code(encoder, steps, is_tail_biting=is_tail_biting)
        except InputError:
            continue
        if (size := steps * encoder.k) <= degree or code.k < size:
            with pytest.raises(InputError):
                catalog.frame_spectrum(encoder, **asked)
            continue
        multiples = np.zeros(1, int)
        for shift in range(size - degree):
            multiples = np.append(multiples, multiples ^ crc << shift)
        packets = multiples[1:, None] >> np.arange(size)[::-1] & 1
        weights = (packets @ block.numerators[:, 0] % 2).sum(axis=1)
        found, terms = catalog.frame_spectrum(encoder, 40, **asked), slice(weights.min(), weights.min() + 40)
        assert found.events == np.bincount(weights, minlength=99)[terms].tolist(), asked
        assert found.bit_errors == np.bincount(weights, packets.sum(axis=1), 99)[terms].tolist()
        assert (found.free_distance, found.inputs, found.outputs) == (weights.min(), size - degree, code.n)
        compared += 1
    assert compared >= 15


def test_a_long_frame_has_each_light_event_at_every_place():
    found = catalog.frame_spectrum(octal("133 171"), 5, tail_biting=1024)
    assert found.events == [1024 * count for count in (11, 0, 38, 0, 193)]


def test_the_frame_error_bound_lies_just_above_a_simulation_with_komm():
    komm = pytest.importorskip("komm")
    code = komm.TerminatedConvolutionalCode(komm.ConvolutionalCode([[0o7, 0o5]]), 24, "zero-termination")
    rates = catalog.frame_spectrum(octal("7 5"), 12, terminate=24).error_rates()
    decoder, rng = komm.ViterbiDecoder(code, input_type="soft"), np.random.default_rng(1)
    for ebn0, frames, slack in [(3, 3000, 3.0), (5, 40_000, 1.6)]:
        noise = rng.normal(0, (2 * code.rate * 10 ** (ebn0 / 10)) ** -0.5, (frames, code.length))
        errors, bound = decoder.decode(1 + noise).any(axis=1).sum(), frames * rates.frame_errors.at(ebn0)
        assert errors - 2 * errors**0.5 < bound < slack * errors


def test_the_bounds_sum_over_the_words_with_and_without_the_crc(run):
    (row,) = run(
        "spectrum", "--octal", "13 17", "--tail-biting", 38, "--crc", "0x43", "--terms", 4, "--ebn0", 5, "--json"
    ).rows
    assert (row["crc"], row["free_distance"], row["events"], row["inputs"]) == ("0x43", 10, [4, 14, 51, 272], 32)
    (bounds,) = row["frame_error_rates"]
    for key, counts in (("undetected", row), ("frame_errors", row["without_crc"])):
        terms = enumerate(counts["events"], counts["free_distance"])
        assert bounds[key] == pytest.approx(sum(a * erfc((d * 32 / 76 * 10**0.5) ** 0.5) / 2 for d, a in terms))


def test_the_command_says_whether_the_search_was_complete(run, monkeypatch):
    asked = "crc", "--octal", "13 17", "--tail-biting", 70, "--degree"
    (row,) = run(*asked, 6, "--terms", 3, "--json").rows
    assert (row["crc"], row["free_distance"], row["events"], row["is_complete"]) == ("0x63", 12, [735, 0, 2310], True)
    assert "x^6 + x^5 + x + 1" in run(*asked, 6).out

    def cut_short(_degree):
        yield np.array([0x43, 0x41])
        raise spectra.OutOfRoomError

    monkeypatch.setattr(spectra, "_batches", cut_short)
    assert "not complete" in run(*asked, 6).out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--crc", "0x43"], "Give the frame"),
        (["--crc", "43", "--terminate", 40], "in hexadecimal"),
        (["--crc", "0xEDB88320", "--terminate", 40], "is even"),
        (["--crc", "0x107", "--terminate", 8], "counts the check bits"),
        (["--tail-biting", 1025], "1,024 steps"),
        (["--tail-biting", 40, "--terminate", 40], "not both"),
    ],
)
def test_a_bad_frame_is_refused(run, words, cause):
    result = run("spectrum", "--octal", "13 17", *words)
    assert result.status == 2 and cause in result.err


@pytest.mark.parametrize("steps", [21, 49])
def test_long_and_short_frames_have_the_same_warnings(steps):
    assert "cut short" in catalog.frame_spectrum(octal("133 171", puncture="11;10"), 1, tail_biting=steps).note
    recursive = catalog.parse_encoder("1, (1+D+D^3)/(1+D^2+D^3)")
    assert "cannot bite its tail" in catalog.frame_spectrum(recursive, 1, tail_biting=steps).note
    assert catalog.frame_spectrum(recursive, 1, tail_biting=steps - 3).note is None


def test_a_sum_that_beats_the_best_code_is_marked(run):
    asked = "spectrum", "--octal", "13 17", "--tail-biting", 56, "--crc", "0x11021", "--terms", 1, "--ebn0"
    assert "too few terms" in run(*asked, 3).out and "!" not in run(*asked, 9).out
