"""Records which exhaustive searches the checker has repeated.   python -m tools.write_repeats LOG...

A log is the file of `catalog verify --deep --resume LOG`. What is recorded already is kept. A statement that one
version of the checker has proved stays proved, so lines of any version count; only parts cannot be mixed.
"""

import json
import sys
from collections.abc import Sequence
from pathlib import Path

from ingest.constructions.records import REPEATS, recorded_repeats
from ingest.results import Question


def main(paths: Sequence[str]) -> None:
    entries = [json.loads(line) for path in paths for line in Path(path).read_text("utf-8").splitlines() if line]
    whole = {Question.of(entry["search"]): entry["seconds"] for entry in entries if entry["part"] is None}
    repeats = whole | recorded_repeats()
    table = [(*Question._fields, "seconds"), *((*question, repeats[question]) for question in sorted(repeats))]
    REPEATS.write_text("".join(",".join(map(str, row)) + "\n" for row in table), "utf-8")
    print(f"{len(repeats)} repeated searches recorded.")


if __name__ == "__main__":
    main(sys.argv[1:])
