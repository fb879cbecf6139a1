"""The stream coders, against Gaussian elimination on the whole stream in galois's arithmetic."""

import itertools
import json
import random
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import binom

import catalog
from catalog import Catalog, Code, GilbertElliott, InputError, StreamDecoder, StreamEncoder
from ingest.streams.channels import read_trace
from tests.support import oracle

SHIPPED = Catalog.example()


def transmitted(code, pattern, rng, memory=None, length=4):
    """For each data packet that comes out, the step at which it does."""
    encoder, decoder, sent, when = StreamEncoder(code), StreamDecoder(code, memory), [], {}
    for now, losses in enumerate(pattern):
        data = [rng.randbytes(length) for _ in range(encoder.k)]
        sent.append(encoder.push(data))
        assert sent[-1][: encoder.k] == data and len(sent[-1]) == encoder.n
        for step, index, packet in decoder.push(
            [None if lost else p for p, lost in zip(sent[-1], losses, strict=True)]
        ):
            assert packet == sent[step][index] and (step, index) not in when
            when[step, index] = now
    return when


def determined(code, order, pattern):
    """The same by elimination: a symbol is known once those received span its column of the sliding generator."""
    (add, mul), steps, when, basis = oracle.tables(code.q), len(pattern), {}, {}
    sliding = np.zeros((steps, code.k, steps + code.memory, code.n), int)
    for step in range(steps):
        sliding[step, :, step : step + code.memory + 1] = code.generator[:, :, order]
    columns = sliding.reshape(steps * code.k, -1, code.n).transpose(1, 2, 0)

    def reduced(column):
        for pivot, row in basis.items():
            column = add[mul[row[pivot], column], mul[column[pivot], row]]
        return column

    for now, losses in enumerate(pattern):
        for column in itertools.compress(columns[now], np.logical_not(losses)):
            if (rest := reduced(column)).any():
                basis[int(rest.nonzero()[0][0])] = rest
        for step, index in itertools.product(range(now + 1), range(code.k)):
            if (step, index) not in when and not reduced(columns[step, index]).any():
                when[step, index] = now
    return when


@pytest.mark.parametrize("seed", range(24))
def test_the_decoder_recovers_what_elimination_on_the_whole_stream_does_within_its_memory(seed):
    rng, q = random.Random(seed), (2, 4, 16)[seed % 3]
    for attempt in itertools.count(100 * seed):
        try:
            code = Code.from_dict({"q": q, "generator": oracle.random_generator(attempt, q, work=10**7)})
            break
        except InputError:
            continue
    memory, chance = code.parity_check.shape[1] - 1 + rng.choice([0, 1, 4, 30]), 1 - code.k / code.n
    pattern = [[rng.random() < chance or (seed % 4 == 0 and step < 2) for _ in range(code.n)] for step in range(24)]
    expected = determined(code, StreamEncoder(code).order, pattern)
    assert transmitted(code, pattern, rng, memory) == {at: now for at, now in expected.items() if now - at[0] <= memory}


@pytest.mark.parametrize(
    ("n", "k", "delay", "q"), [(2, 1, 6, 2), (3, 2, 4, 256), (5, 3, 2, 16), (4, 1, 2, 4), (2, 1, 9, 65536)]
)
def test_every_pattern_within_the_guarantee_is_repaired_in_time_and_one_beyond_is_not(n, k, delay, q):
    answer, rng = SHIPPED.for_stream(n, k, delay, q), random.Random(q)
    (_, _, losses, burst), steps = answer.guarantee, 150

    def is_in_time(pattern):
        when = transmitted(answer.code, [*pattern, *[[False] * n] * delay], rng)
        return all(when.get(at, 10**9) <= at[0] + delay for at in itertools.product(range(len(pattern)), range(k)))

    pattern = np.zeros((steps, n), bool)
    for step, output in rng.sample(list(itertools.product(range(steps), range(n))), steps * n):
        windows = (pattern[first : first + delay + 1] for first in range(max(step - delay, 0), step + 1))
        pattern[step, output] = all(window.sum() < losses[-1] for window in windows)
    assert is_in_time(pattern.tolist())

    def bursts(length):
        places = np.arange((length // n + 2) * n).reshape(-1, n)
        return (((places >= first) & (places < first + length)).tolist() for first in range(n))

    assert all(map(is_in_time, bursts(burst))) and not all(map(is_in_time, bursts(burst + 1)))


@pytest.mark.parametrize("q", [256, 65536])
def test_the_packets_are_codewords_in_the_field(q):
    rng, gf = random.Random(q), oracle.gf(q)
    code = Code.from_dict({"q": q, "generator": [[[rng.randrange(1, q) for _ in range(3)] for _ in range(3)]]})
    encoder, dtype = StreamEncoder(code), "<u2" if q > 256 else "u1"
    sent = gf([[np.frombuffer(each, dtype) for each in encoder.push([rng.randbytes(2)])] for _ in range(4)])
    for step, row in itertools.product(range(4), gf(code.parity_check)):
        lags = range(min(step + 1, len(row)))
        assert not sum(
            (row[lag, output] * sent[step - lag, output] for lag in lags for output in range(3)), gf(0)
        ).any()
    assert len(transmitted(code, [[True, step % 2, False] for step in range(50)], rng, length=66)) == 50


def test_bad_packets_are_refused_and_the_stream_goes_on():
    encoder, decoder = (coder(catalog.parse("1, 1+D")) for coder in (StreamEncoder, StreamDecoder))
    assert decoder.push(encoder.push([bytearray(b"ab")])) == [(0, 0, b"ab")]
    for coder, packets in [
        (encoder, [b"abc"]),
        (encoder, [None]),
        (encoder, b"a"),
        (decoder, [b"ab"]),
        (decoder, ["ab", None]),
    ]:
        with pytest.raises(InputError):
            coder.push(packets)
    assert decoder.push([None, encoder.push([b"cd"])[1]]) == [(1, 0, b"cd")]
    with pytest.raises(InputError, match="whole bytes"):
        StreamEncoder(SHIPPED.best(8, 7, 4, 2))
    with pytest.raises(InputError, match="even"):
        StreamEncoder(Code.from_dict({"q": 65536, "generator": [[1, 2]]})).push([b"abc"])


def test_a_simulation_counts_what_the_decoder_does_and_the_block_code_has_its_binomial_loss():
    code, trace = SHIPPED.for_stream(3, 2, 2).code, GilbertElliott(0.1, 0.4).losses(900, 1)
    result, when = catalog.simulate(code, 2, trace), transmitted(code, trace.reshape(-1, 3).tolist(), random.Random(0))
    waits = [when.get(at, 999) - at[0] for at in itertools.product(range(result.steps), range(2))]
    assert result.code.late == pytest.approx([np.mean(np.array(waits) > delay) for delay in range(3)])
    low, high = catalog.simulate(code, 2, 0.2, steps=60_000).block.interval
    assert low < 0.2 * binom.sf(2, 8, 0.2) < high < 1.2 * low


def test_a_gilbert_elliott_channel_has_its_mean_loss_and_burst_length():
    lost = GilbertElliott(0.02, 0.25).losses(400_000, 0)
    assert lost.mean() == pytest.approx(0.02 / 0.27, rel=0.05)
    assert lost.sum() / (lost[1:] & ~lost[:-1]).sum() == pytest.approx(4, rel=0.05)


def test_the_commands(run):
    (row,) = run("stream", "--rate", "2/3", "--delay", 3, "--json").rows
    assert (row["losses"], row["block"]) == (4, {"n": 12, "k": 8, "losses": 4, "burst": 4})
    assert "block code is sure of more" in run("stream", "--rate", "1/2", "--delay", 6, "--q", 2).out
    assert run("stream", "--rate", "1/400", "--delay", 1).status == 1
    asked = "simulate", "--matrix", "1, 1+D", "--delay", 3, "--steps", 20_000
    first, again = (run(*asked, "--loss", 0.2, "--gilbert-elliott", "0.05,0.5", "--plot", "a.svg") for _ in range(2))
    assert first.out == again.out and "The block code wins" in first.out and Path("a.svg").stat().st_size
    Path("trace").write_text("0 1\n" * 200 + "seq,lost")
    for words, cause in [(["--trace", "trace"], "Line 201"), (["--loss", 5], "from 0 to 1"), ([], "Give a channel")]:
        assert cause in run(*asked, *words).err


def test_a_run_with_too_few_bad_spells_is_refused():
    with pytest.raises(InputError, match="Give 10,100,000 steps"):
        catalog.simulate(catalog.parse("1, 1+D"), 2, GilbertElliott(0.00001, 0.001), steps=20_000)


@pytest.mark.parametrize(("q", "a"), [(4, 0xD6), (16, 0x4E), (256, 2)])
def test_the_packets_of_the_vectors_follow_from_the_documented_embedding(q, a):
    assert StreamEncoder(catalog.parse("1, a+D", q=q)).push([b"\x01"]) == [b"\x01", bytes([a])]
    answer = Catalog.example().for_stream(2, 1, delay=2, q=q)
    encoder, steps = StreamEncoder(answer), json.loads(catalog.export(answer.code, "vectors"))["packets"]
    assert [[each.hex() for each in encoder.push([bytes.fromhex(step[0])])] for step in steps] == steps


@pytest.mark.parametrize("text", ["0,,1", ",0,1", "0,1,\r\n1,1,", "0; ;1", "0,1\n#DIV/0!,1", "0,#N/A,1"])
def test_a_gap_in_a_trace_is_not_closed_in_silence(text):
    assert read_trace('# losses\n"0";"1"\r\n\r\n1, 0 # last').tolist() == [False, True, True, False]
    with pytest.raises(InputError, match="of the trace has"):
        read_trace(text)
