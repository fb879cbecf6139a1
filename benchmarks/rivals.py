"""catalog beside IT++, komm and GUAVA, in one run.   python -m benchmarks.rivals

Needs the `bench` extra and Debian's g++, libitpp-dev and gap-guava; a Python or GAP rival that is missing is left out.
Each timing is the median of warm runs in a process of its own, from the plain matrix to the answer, on one thread.
"""

import json
import multiprocessing
import resource
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

from benchmarks.measure import machine
from ingest.lazy import deferred
from ingest.results import MatrixJson

HERE = Path(__file__).parent
GUAVA_LIMIT = 90
# Each is loaded only in the process that times it, so that none counts in another's memory.
with deferred():
    import komm

    import catalog
    from ingest.trellis import minimal as trellis


class Entry(TypedDict):
    """A line of a reference file."""

    name: str
    q: int
    generator: MatrixJson
    expected: dict[str, int]


class Timing(NamedTuple):
    answer: Any
    seconds: float
    megabytes: float


def reference(name: str) -> list[Entry]:
    return [json.loads(line) for line in (HERE.parent / "tests" / "data" / f"{name}.jsonl").read_text().splitlines()]


def _peak(who: int) -> float:
    return resource.getrusage(who).ru_maxrss / 1024


def _timed(compute: Callable[[], Any]) -> Timing:
    answer, runs = compute(), list[float]()
    while len(runs) < 3 or (sum(runs) < 1 and len(runs) < 501):
        start = time.perf_counter()
        compute()
        runs.append(time.perf_counter() - start)
    return Timing(answer, statistics.median(runs), _peak(resource.RUSAGE_SELF))


def _taps(entry: Entry, order: int) -> list[int]:
    return [int("".join(map(str, polynomial[::order])), 2) for polynomial in entry["generator"][0]]


def ours(entry: Entry) -> Timing:
    read, spectrum, free_distance = catalog.Code.from_dict, catalog.distance_spectrum, catalog.free_distance
    forget = trellis.trellis_of.cache_clear

    def compute() -> Any:
        forget()
        code = read(entry)
        if code.degree:
            return next(iter(spectrum(code, 1, threads=1).items()))
        return free_distance(code, threads=1).lower

    return _timed(compute)


def itpp(entry: Entry, program: str, with_set_up: bool) -> Timing:
    arguments = *_taps(entry, 1), entry["expected"]["degree"] + 1, int(with_set_up)
    distance, count, seconds, kilobytes = subprocess.check_output([program, *map(str, arguments)]).split()
    return Timing((int(distance), int(count)), float(seconds), int(kilobytes) / 1024)


def with_komm(entry: Entry) -> Timing:
    return _timed(lambda: komm.ConvolutionalCode([_taps(entry, -1)]).free_distance())


def guava(entry: Entry) -> Timing | None:
    """GAP's own clock, around MinimumWeight only. The code is given as cyclic, which GUAVA exploits."""
    n, q = entry["expected"]["n"], entry["q"]
    last_row = [value for (value,) in entry["generator"][-1]]  # a shift of the generator polynomial
    script = f"""LoadPackage("guava");; MinimumWeight(QRCode(23, GF(2)));; times := [];;
        g := UnivariatePolynomial(GF({q}), {last_row[entry["expected"]["k"] - 1 :]} * One(GF({q})));;
        repeat C := GeneratorPolCode(g, {n}, GF({q}));; start := NanosecondsSinceEpoch();; d := MinimumWeight(C);;
            Add(times, NanosecondsSinceEpoch() - start);; until Length(times) = 9 or Sum(times) > 10^10;;
        Sort(times);; Print("\\nRESULT ", d, " ", times[QuoInt(Length(times) + 1, 2)], "\\n");; QUIT;"""
    command = ["timeout", str(GUAVA_LIMIT), "gap", "-q", "-b"]
    printed = subprocess.run(command, input=script, capture_output=True, text=True)
    if printed.returncode == 124:
        return None
    distance, nanoseconds = printed.stdout.split("RESULT")[1].split()[:2]
    return Timing(int(distance), int(nanoseconds) / 1e9, _peak(resource.RUSAGE_CHILDREN))


def alone(function: Callable[..., Any], *arguments: Any) -> Any:
    """In a process of its own, so that the peak memory is this program's."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def row(what: str, rival: str, mine: Timing, theirs: Timing | None) -> None:
    cells = [what, f"{mine.seconds * 1e3:.2f} ms", f"{mine.megabytes:.0f} MB", rival]
    if theirs is None:
        cells += [f"over {GUAVA_LIMIT} s", "", f"over {GUAVA_LIMIT / mine.seconds:.0f}"]
    else:
        cells += [
            f"{theirs.seconds * 1e3:.2f} ms",
            f"{theirs.megabytes:.0f} MB",
            f"{theirs.seconds / mine.seconds:.2f}",
        ]
    print("|", " | ".join(cells), "|", flush=True)


def _check(entry: Entry, answer: Any, expected: Any) -> None:
    if answer != expected:
        raise RuntimeError(f"{entry['name']}: {answer}, but the reference has {expected}")


def convolutional_codes(program: str) -> None:
    runs_by_code = []
    for entry in reference("long_binary"):
        expected, length = entry["expected"], entry["expected"]["degree"] + 1
        runs_by_code.append((alone(ours, entry), itpp(entry, program, False), itpp(entry, program, True)))
        for timing in runs_by_code[-1]:
            _check(entry, timing.answer, (expected["free_distance"], expected["multiplicity"]))
        row(f"rate 1/2, constraint length {length}", "IT++ `fast` alone", *runs_by_code[-1][:2])
        if length == 17 and find_spec("komm"):
            _check(entry, (theirs := alone(with_komm, entry)).answer, expected["free_distance"])
            row(f"rate 1/2, constraint length {length}", "komm", runs_by_code[-1][0], theirs)
    sides = zip(*runs_by_code, strict=True)
    totals = [Timing(None, sum(t.seconds for t in side), max(t.megabytes for t in side)) for side in sides]
    row("all six rate 1/2 codes", "IT++ `fast` alone", totals[0], totals[1])
    row("all six rate 1/2 codes", "IT++ with its set-up", totals[0], totals[2])


def main() -> None:
    print(f"{machine()}\n\n| code | catalog | peak memory | rival | time | peak memory | ratio |\n|{' --- |' * 7}")
    with tempfile.TemporaryDirectory() as folder:
        program = f"{folder}/itpp_fast"
        subprocess.run(["g++", "-O2", HERE / "itpp_fast.cpp", "-litpp", "-o", program], check=True)
        convolutional_codes(program)
    for entry in reference("block"):
        mine = alone(ours, entry)
        _check(entry, mine.answer, entry["expected"]["free_distance"])
        if not shutil.which("gap"):
            print(f"| {entry['name']} | {mine.seconds * 1e3:.2f} ms | {mine.megabytes:.0f} MB | no GUAVA | | | |")
            continue
        if theirs := alone(guava, entry):
            _check(entry, theirs.answer, entry["expected"]["free_distance"])
        row(entry["name"], "GUAVA", mine, theirs)


if __name__ == "__main__":
    main()
