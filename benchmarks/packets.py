"""CPU time for the reference frames, and for each published best CRC.   python -m benchmarks.packets [BASELINE]

BASELINE is an executable. It takes "tail" or "zero", the message bits, a CRC in hexadecimal (1 for none, -m for the
best of degree m), the number of terms and the octal generators, and prints the CRC, the distance and the counts.
"""

import csv
import json
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import catalog
from benchmarks.measure import machine

_DATA = Path(__file__).parents[1] / "tests" / "data"


def ours(row: dict[str, Any], degree: int | None, words: list[int]) -> float:
    encoder, crc = catalog.parse_encoder(row["octal"], octal="matlab"), row.get("crc")
    frame = {row["termination"].replace("-", "_"): row["message_bits"] + int(crc or "1", 16).bit_length() - 1}
    start = time.process_time()
    if degree:
        found = catalog.best_crc(encoder, degree, terms=len(words), **frame).spectrum
    else:
        found = catalog.frame_spectrum(encoder, len(words), crc=crc, **frame)
    if (found.frame.crc_text, found.free_distance, found.events) != (crc, row["distance"], words):
        raise RuntimeError(f"catalog disagrees on {row}")
    return time.process_time() - start


def baseline(executable: str, row: dict[str, Any]) -> float:
    crc = f"-{row['best_of_degree']}" if "best_of_degree" in row else row.get("crc", "1")
    words = ["tail" if row["termination"] == "tail-biting" else "zero", row["message_bits"], crc, len(row["words"])]
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    printed = subprocess.check_output([executable, *map(str, words), *row["octal"].split()], text=True)
    if list(map(int, printed.split()[1:])) != [row["distance"], *row["words"]]:
        raise RuntimeError(f"The baseline disagrees on {row}")
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def main(executable: str | None = None) -> None:
    frames = list(map(json.loads, (_DATA / "packets.jsonl").read_text().splitlines()))
    listed = csv.DictReader((_DATA / "best_crcs.csv").read_text().splitlines())
    crcs: list[Any] = [row | {key: int(text) for key, text in row.items() if text.isdigit()} for row in listed]
    ours(frames[0], None, frames[0]["words"])  # loads the kernels
    print(f"{machine()}\n\n| task | catalog | baseline |\n| --- | --- | --- |")
    for title, is_search in (("spectra", False), ("searches for the best CRC", True)):
        rows = [row for row in frames if ("best_of_degree" in row) == is_search]
        seconds = sum(ours(row, row.get("best_of_degree"), row["words"]) for row in rows)
        rival = f"{sum(baseline(executable, row) for row in rows):.2f} s" if executable else ""
        print(f"| {len(rows)} {title} | {seconds:.2f} s | {rival} |", flush=True)
    times = [ours(row, row["crc_degree"], [row["words"]]) for row in crcs]
    small = [seconds for row, seconds in zip(crcs, times, strict=True) if int(row["octal"].split()[0], 8) < 128]
    print(f"| the slowest of the {len(small)} published best CRCs with K <= 7 | {max(small):.2f} s | |")
    print(f"| the slowest of all {len(crcs)}, up to K = 11 | {max(times):.2f} s | |")


if __name__ == "__main__":
    main(*sys.argv[1:2])
