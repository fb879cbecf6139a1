"""`catalog stream`."""

from typing import Annotated

import typer

from catalog.cli.shared import output
from catalog.cli.shared.catalogues import Example, ReadDb, choose_catalogue
from catalog.cli.shared.options import Delay, Json
from ingest.cells import read_rate


def stream(
    rate: Annotated[str, typer.Option(metavar="k/n", help="A step sends k data packets, and n in all.")],
    delay: Delay,
    q: Annotated[int, typer.Option("--q", help="Field size. The code may lie in a subfield.")] = 256,
    db: ReadDb = None,
    example: Example = False,
    as_json: Json = False,
) -> None:
    """Find the code that repairs the most lost packets within a delay, and say what it guarantees."""
    (k, n), source = read_rate(rate), choose_catalogue(db, example)
    answer = source.catalog.for_stream(n, k, delay, q)
    if answer is None or answer.guarantee.losses[-1] < answer.guarantee.block_losses:
        command = f"catalog search --target odp --q {q} --n {n} --k {k} --depth {delay}{source.db_option}"
        advice = f"To look for {'a better' if answer else 'one'}: {command}"
        advice += "\nThe shipped catalogue may have one: give --example." * bool(source.path)
    else:
        advice = ""
    if answer is None:
        output.fail(f"No code of rate {k}/{n} is stored over GF({q}) or a subfield. {advice}")
    if as_json:
        output.show_json(answer.to_dict())
    else:
        output.show(repr(answer))
    output.say(advice or None, answer.command and f"To try it: {answer.command}{source.db_option}")
