"""Encodes and decodes a stream of packets, which are bytes of one length."""

from collections import deque
from collections.abc import Sequence
from typing import Any

import numpy as np

from ingest.algebra.code import CodeLike, as_code
from ingest.algebra.field import field
from ingest.errors import InputError, require, whole_number
from ingest.kernels.jit import entrance
from ingest.streams.equations import KNOWN, LOST, data_first, encode, new_window, solve, systematic_checks
from ingest.streams.guarantees import PACKET_FIELDS
from ingest.streams.sums import new_plan, padded

Packet = bytes | bytearray | memoryview
DEFAULT_MEMORY = 32


class _Coder:
    def __init__(self, code: CodeLike) -> None:
        code = as_code(code)
        require(
            code.q in PACKET_FIELDS,
            f"The symbols of GF({code.q}) do not fill whole bytes, so a packet is no string of them. "
            f"Take a code over {', '.join(f'GF({q})' for q in PACKET_FIELDS)}; `catalog stream` finds the best.",
        )
        self.n, self.k, self.order = code.n, code.k, data_first(code)
        self._field = field(max(code.q, 256))
        self._checks = self._field.embedding(code.field.modulus)[systematic_checks(code)]
        self._step, self._length = 0, -1

    def _checked(self, packets: Sequence[Packet | None], count: int, may_be_lost: bool) -> list[Any]:
        """A new list of them, as bytes. The first test is for speed; nothing changes unless all is well."""
        if type(packets) in (list, tuple) and len(packets) == count:
            length = self._length
            for packet in packets:
                if not (len(packet) == length if type(packet) is bytes else may_be_lost and packet is None):
                    break
            else:
                return [*packets]
        is_listed = isinstance(packets, Sequence) and not isinstance(packets, Packet | str)
        require(is_listed and len(packets) == count, f"Give the {count} packets of one step, as a list.")
        are_packets = all(isinstance(each, Packet) or (may_be_lost and each is None) for each in packets)
        require(are_packets, f"Give each packet as bytes{', or None if it is lost' * may_be_lost}.")
        plain = [None if each is None else bytes(each) for each in packets]
        lengths = sorted({len(each) for each in plain if each is not None} | {self._length} - {-1})
        if len(lengths) > 1:
            raise InputError(f"The packets have {lengths[0]} and {lengths[-1]} bytes. Pad them all to one length.")
        if lengths and self._length < 0:
            is_whole = lengths[0] and not lengths[0] % self._field.dtype.itemsize
            require(is_whole, f"A packet needs a length above 0, and over GF(65536) an even one, not {lengths[0]}.")
            self._length = lengths[0]
            self._begin(self._length // self._field.dtype.itemsize)
        return plain

    def _begin(self, elements: int) -> None:
        raise NotImplementedError


class StreamEncoder(_Coder):
    """Adds n - k parity packets to the k data packets of each step, by the systematic form of a code.

    If the first k outputs of the code cannot carry the data, others do; `order` lists the outputs as they are sent. A
    symbol is a byte, in which the smaller fields lie too, or over GF(65536) two bytes with the low one first.

    >>> import catalog
    >>> encoder = catalog.StreamEncoder(catalog.parse("1, 1+D"))
    >>> encoder.push([b"ab"]), encoder.push([b"  "])
    ([b'ab', b'ab'], [b'  ', b'AB'])
    """

    def _begin(self, elements: int) -> None:
        rows, lags, n = self._checks.shape
        others = self._checks.copy()
        others[:, 0, self.k :] = 0
        self._factors = [np.roll(others[:, ::-1], phase + 1, axis=1).reshape(rows, -1).copy() for phase in range(lags)]
        self._packets = np.zeros((lags * n, padded(elements)), self._field.dtype)
        self._slots = [row[:elements].data.cast("B") for row in self._packets]
        self._plan = new_plan(self._field, lags * n)

    def push(self, packets: Sequence[Packet]) -> list[bytes]:
        """The n packets to send for these k, which come first."""
        sent = self._checked(packets, self.k, False)
        phase, slots = self._step % len(self._factors), self._slots
        self._step, place = self._step + 1, phase * self.n
        for packet in sent:
            slots[place][:], place = packet, place + 1
        encode(self._factors[phase], self._packets, place, self._plan)
        sent += map(bytes, slots[place : place + self.n - self.k])
        return sent


class StreamDecoder(_Coder):
    """Repairs the losses of a `StreamEncoder`'s stream, each as early as the parity checks allow.

    It gives up on a packet after `memory` more steps, and goes on with the rest. Push every step from the first, even
    one that is wholly lost. The packets that arrive must be intact: it corrects no errors.

    >>> import catalog
    >>> decoder = catalog.StreamDecoder(catalog.parse("1, 1+D"))
    >>> decoder.push([None, None]), decoder.push([b"  ", b"AB"])
    ([], [(0, 0, b'ab'), (1, 0, b'  ')])
    """

    def __init__(self, code: CodeLike, memory: int | None = None) -> None:
        super().__init__(code)
        self._reach = least = self._checks.shape[1] - 1
        self.memory = max(DEFAULT_MEMORY, 4 * least) if memory is None else whole_number(memory, "memory")
        require(self.memory >= least, f"The parity checks reach back {least} steps. Give that memory or more.")
        self._window = new_window(self._checks, self._field, self.memory + 1, 0)
        self._states, self._solved = self._window.states.data, self._window.solved.data
        self._solve = entrance(solve, self._window, 0)  # now, so that the first loss does not wait for the compiler
        self._slots, self._all_known = list[memoryview](), bytes(self._states)
        self._waiting = deque[list[Any]](maxlen=least)  # whole steps, which enter the window only if a loss follows
        self._open_steps = 0  # so many more have equations that may hold a lost packet

    def _begin(self, elements: int) -> None:
        """Until now nothing has arrived, so every sum is zero."""
        old, self._window = self._window, new_window(self._checks, self._field, self.memory + 1, elements)
        self._window.states[:], self._window.equations[:, : old.equations.shape[1]] = old.states, old.equations
        self._states, self._solved = self._window.states.data, self._window.solved.data
        self._slots = [row[:elements].data.cast("B") for row in self._window.packets]

    def _repairs(self, step: int, packets: list[Any], known: list[tuple[int, int, bytes]]) -> None:
        n, steps, states, slots, waiting = self.n, self.memory + 1, self._states, self._slots, self._waiting
        place, size = (step - len(waiting)) % steps * n, steps * n
        if not self._open_steps:  # what is still unknown is in no later equation
            states[:] = self._all_known
        while waiting:
            for packet in waiting.popleft():
                slots[place][:] = packet
                place += 1
            place %= size
        for packet in packets:
            if packet is None:
                states[place], self._open_steps = LOST, self._reach + 1
            else:
                states[place], slots[place][:] = KNOWN, packet
            place += 1
        for place in self._solved[: self._solve(self._window, step)]:
            if place % n < self.k:
                known.append((step - (step - place // n) % steps, place % n, slots[place].tobytes()))
        self._open_steps = 0 if states.tobytes() == self._all_known else self._open_steps - 1
        known.sort()

    def push(self, packets: Sequence[Packet | None]) -> list[tuple[int, int, bytes]]:
        """(step, index, packet) for each data packet that has just arrived or been repaired, the oldest first."""
        step, length, k = self._step, self._length, self.k
        if not self._open_steps and type(packets) is list and len(packets) == self.n:
            for packet in packets:  # most steps are whole, and a call would cost as much as this loop
                if type(packet) is not bytes or len(packet) != length:
                    break
            else:
                self._waiting.append(packets.copy())
                self._step = step + 1
                if k == 1:
                    return [(step, 0, packets[0])]
                known, index = [], 0
                while index < k:
                    known.append((step, index, packets[index]))
                    index += 1
                return known
        given, known, index = self._checked(packets, self.n, True), [], 0
        for packet in given[:k]:
            if packet is not None:
                known.append((step, index, packet))
            index += 1  # noqa: SIM113 (faster than enumerate)
        self._step = step + 1
        if self._open_steps or not all(given):
            self._repairs(step, given, known)
        else:
            self._waiting.append(given)
        return known
