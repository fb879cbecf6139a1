"""A frame and its CRC, as a user names them. It loads no kernel."""

import re
from typing import NamedTuple

from ingest.errors import require, whole_number
from ingest.limits import MAX_CRC_DEGREE, MAX_FRAME_STEPS

NO_CRC = 1


class Frame(NamedTuple):
    """`steps` steps of input, with the check bits. A frame that is not tail-biting is followed by a tail.

    Bit i of `crc` is the coefficient of x^i. The first bit that is sent is the highest power of a multiple of it.
    """

    steps: int
    is_tail_biting: bool
    crc: int = NO_CRC

    @property
    def check_bits(self) -> int:
        return self.crc.bit_length() - 1

    @property
    def crc_text(self) -> str | None:
        return f"0x{self.crc:X}" if self.check_bits else None

    @property
    def options(self) -> str:
        """
        >>> frame_of(70, None, "0x43").options
        '--tail-biting 70 --crc 0x43'
        """
        crc = f" --crc {self.crc_text}" if self.check_bits else ""
        return f"--{'tail-biting' if self.is_tail_biting else 'terminate'} {self.steps}{crc}"


def _read_crc(crc: str | int) -> int:
    if isinstance(crc, str):
        is_hexadecimal = re.fullmatch(r"\s*0[xX][0-9a-fA-F]{1,20}\s*", crc)
        require(is_hexadecimal, f"{crc[:40]!r} is no CRC. Give it in hexadecimal with its highest term, as in 0x107.")
        crc = int(crc, 16)
    require((crc := whole_number(crc, "crc")) > 0, "Give the CRC with its highest term, as in 0x107.")
    cause = f"0x{crc:X} is even, so it has no constant term, and may be reversed or in Koopman's notation."
    require(crc % 2, f"{cause} Give both its highest term and its lowest, as in 0x107.")
    require(crc >> MAX_CRC_DEGREE < 2, f"The CRC is past the limit: its degree can be at most {MAX_CRC_DEGREE}.")
    return crc


def frame_of(tail_biting: int | None, terminate: int | None, crc: str | int | None = None) -> Frame:
    require(None in (tail_biting, terminate), "Give --tail-biting or --terminate, not both.")
    steps = terminate if tail_biting is None else tail_biting
    require(steps is not None, "Give the frame: --tail-biting N or --terminate N, where N counts the check bits too.")
    steps = whole_number(steps, "steps")
    require(0 < steps <= MAX_FRAME_STEPS, f"A frame has from 1 to {MAX_FRAME_STEPS:,} steps. Give such a number.")
    return Frame(steps, terminate is None, NO_CRC if crc is None else _read_crc(crc))
