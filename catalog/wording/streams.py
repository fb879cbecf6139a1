"""What a code guarantees on a stream that loses packets, and how a simulation came out, in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from catalog.store.schema.stored_code import StoredCode
from ingest.cells import Cell
from ingest.streams.guarantees import PACKET_FIELDS, Guarantee

if TYPE_CHECKING:
    from ingest.streams.simulation import Simulation


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


@dataclass(frozen=True, repr=False)
class StreamAnswer:
    """The stored code over GF(q) or a subfield that is sure to repair most within a delay, and its `guarantee`.

    >>> from catalog import Catalog
    >>> answer = Catalog.example().for_stream(3, 2, delay=2)
    >>> answer.guarantee.losses, answer.guarantee.block
    ([1, 2, 3], (9, 6))
    """

    q: int
    code: StoredCode
    guarantee: Guarantee

    @property
    def headline(self) -> str:
        n, k, losses, _ = self.guarantee
        repaired = f"up to {losses[-1]} losses in any {_counted(len(losses), 'step')} are repaired"
        return f"Rate {k}/{n} over GF({self.q}): {repaired} within {_counted(self.guarantee.delay, 'step')}"

    def sentences(self) -> Iterator[str]:
        (n, k, losses, burst), delay, most = self.guarantee, self.guarantee.delay, self.guarantee.block_losses
        window = f"{delay + 1} steps in a row lose" if delay else "step loses"
        in_time = f"within {_counted(delay, 'step')}" if delay else "in its own step"
        yield f"A step sends {_counted(k, 'data packet')} and {_counted(n - k, 'parity packet')}."
        yield f"Scattered losses: if no {window} more than {losses[-1]}, every packet is repaired {in_time}."
        if sooner := [(count, j) for j, count in enumerate(losses) if count > ([0, *losses])[j] and j < delay]:
            steps = (f"{count} within {_counted(j, 'step')}" if j else f"{count} at once" for count, j in sooner[:4])
            yield f"If all before them is known, fewer are repaired sooner: {', '.join(steps)}."
        yield (
            f"A burst: the data in any {burst} lost in a row is repaired {in_time}, if all before it is known"
            + (f" and nothing more is lost for {_counted(delay, 'step')}." if delay else ".")
        )
        block = f"The MDS block code of this rate and delay, {list(self.guarantee.block)},"
        yield f"{block} repairs any {most} in each block, and so a burst of {most}."
        if losses[-1] < most:
            needs = f", though it needs a field of about {n * len(losses)} elements" * (self.q + 1 < n * len(losses))
            yield f"So the block code is sure of more scattered losses{needs}."
        elif delay:
            yield "No code is sure of more scattered losses, though one built for bursts may repair longer ones."
            yield "Even after a single loss, the block code waits for the end of its data."
        if (q := self.code["q"]) not in PACKET_FIELDS:
            yield f"The symbols of GF({q}) do not fill whole bytes, so StreamEncoder does not take this code."

    @property
    def command(self) -> str | None:
        if self.code["q"] % 2:
            return None
        return f"catalog simulate --label {self.code['label']} --delay {self.guarantee.delay} --loss 0.05"

    def to_dict(self) -> dict[str, object]:
        sure = self.guarantee
        block = {"n": sure.block[0], "k": sure.block[1], "losses": sure.block_losses, "burst": sure.block_losses}
        figures = {"delay": sure.delay, "losses": sure.losses[-1], "losses_by_delay": sure.losses, "burst": sure.burst}
        return {"label": self.code["label"], **Cell.of(self.code)._asdict(), **figures, "block": block}

    def __repr__(self) -> str:
        return "\n".join(
            [
                f"{self.headline}.",
                f"Take {self.code['label']}, a {Cell.of(self.code)[1:]} code over GF({self.code['q']}).",
                *self.sentences(),
            ]
        )


def winner_text(result: "Simulation") -> str:
    if result.winner is None:
        return "This run does not tell the two apart in residual loss; more steps might."
    ours, theirs = result.code.residual_loss, result.block.residual_loss
    name, less, more = ("This code", ours, theirs) if result.winner == "code" else ("The block code", theirs, ours)
    if 10 * less > more:
        return f"{name} wins: it leaves {100 - 100 * less / more:.2g}% fewer missing."
    return f"{name} wins: it leaves {f'1/{more / less:,.0f} as many' if less else 'none'} missing."
