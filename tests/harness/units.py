"""What the .tol and .fault cards mean, stated a second time: each writes its card and draws units.

Parts are named as in a flat netlist (`r1`, `r.x1.r2`), which the cards accept too.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random

from harness.netlist import Netlist

Unit = dict[str, float]
Interval = tuple[float, float]


def percent(fraction: float) -> str:
    return f"{100 * fraction:+.12g}%"


@dataclass(frozen=True)
class Tolerance:
    """value = nominal + a deviation in `own` + nominal * a deviation within `lot`, shared."""

    parts: Sequence[str]
    own: Interval
    lot: float = 0
    relative: bool = True

    @staticmethod
    def within(parts: Sequence[str], fraction: float, lot: float = 0) -> "Tolerance":
        return Tolerance(parts, (-fraction, fraction), lot)

    def card(self) -> str:
        below, above = (percent(end) if self.relative else f"{end:+.17g}" for end in self.own)
        spread = above[1:] if self.own[0] == -self.own[1] else f"{below} {above}"
        lot = f" lot={percent(self.lot)[1:]}" if self.lot else ""
        return f".tol {' '.join(self.parts)} {spread}{lot}"


@dataclass(frozen=True)
class Member:
    """A part's value lies in nominal * (1 + `own` + the deviation of lot number `lot`)."""

    nominal: float
    own: Interval = (0, 0)
    relative: bool = True  # Else the deviation stays the same when the nominal value moves.
    lot: int | None = None


@dataclass(frozen=True)
class Population:
    """All the units that can be built from a netlist."""

    netlist: Netlist
    members: dict[str, Member]
    lots: Sequence[float]

    @staticmethod
    def good(netlist: Netlist, tolerances: Sequence[Tolerance]) -> "Population":
        members = {}
        for index, tolerance in enumerate(tolerances):
            for part in tolerance.parts:
                nominal = netlist.value(part)
                scale = 1 if tolerance.relative else nominal
                lo, hi = sorted(end / scale for end in tolerance.own)
                members[part] = Member(nominal, (lo, hi), tolerance.relative, index)
        return Population(netlist, members, [tolerance.lot for tolerance in tolerances])

    def member(self, part: str) -> Member:
        return self.members.get(part) or Member(self.netlist.value(part))

    def with_member(self, part: str, member: Member) -> "Population":
        return replace(self, members={**self.members, part: member})

    def draw(self, count: int, random: Random) -> list[Unit]:
        """Corners and interior points in turn."""
        return [self._draw(random, corner=index % 2 == 0) for index in range(count)]

    def holds(self, unit: Unit, slack: float = 1e-12) -> bool:
        """Whether some deviation of each lot puts every part of the unit within its tolerance."""
        room = {index: (-lot, lot) for index, lot in enumerate(self.lots)}
        for part in {*unit, *self.members}:
            member = self.member(part)
            deviation = unit.get(part, self.netlist.value(part)) / member.nominal - 1
            lo, hi = (0.0, 0.0) if member.lot is None else room[member.lot]
            lo, hi = max(lo, deviation - member.own[1]), min(hi, deviation - member.own[0])
            if lo > hi + slack:
                return False
            if member.lot is not None:
                room[member.lot] = (lo, hi)
        return True

    def _draw(self, random: Random, corner: bool) -> Unit:
        def pick(ends: Interval) -> float:
            return random.choice(ends) if corner else random.uniform(*ends)

        shared = {index: pick((-lot, lot)) for index, lot in enumerate(self.lots)}
        return {part: member.nominal * (1 + pick(member.own)
                                        + (0 if member.lot is None else shared[member.lot]))
                for part, member in self.members.items()}


class Fault:
    def card(self) -> str:
        """A card that declares this fault and no other."""
        raise NotImplementedError

    def apply(self, good: Population) -> Population:
        raise NotImplementedError


@dataclass(frozen=True)
class Open(Fault):
    part: str
    resistance: float = 1e9

    def card(self) -> str:
        option = "" if self.resistance == Open.resistance else f" ropen={self.resistance!r}"
        return f".fault {self.part} open{option}"

    def apply(self, good: Population) -> Population:
        return replace(good, netlist=good.netlist.opened(self.part, self.resistance))


@dataclass(frozen=True)
class Short(Fault):
    part: str
    resistance: float = 1

    def card(self) -> str:
        option = "" if self.resistance == Short.resistance else f" rshort={self.resistance!r}"
        return f".fault {self.part} short{option}"

    def apply(self, good: Population) -> Population:
        return replace(good, netlist=good.netlist.shorted(self.part, self.resistance))


@dataclass(frozen=True)
class Bridge(Fault):
    a: str
    b: str
    resistance: float = 1

    def card(self) -> str:
        return f".fault bridge {self.a} {self.b} rshort={self.resistance!r}"

    def apply(self, good: Population) -> Population:
        return replace(good, netlist=good.netlist.bridged(self.a, self.b, self.resistance))


@dataclass(frozen=True)
class Value(Fault):
    part: str
    value: float

    def card(self) -> str:
        return f".fault {self.part} value={self.value!r}"

    def apply(self, good: Population) -> Population:
        member = good.member(self.part)
        scale = 1 if member.relative else member.nominal / self.value
        lo, hi = sorted(end * scale for end in member.own)
        return good.with_member(self.part, replace(member, nominal=self.value, own=(lo, hi)))


@dataclass(frozen=True)
class Shift(Fault):
    part: str
    fraction: float

    def card(self) -> str:
        return f".fault {self.part} {percent(self.fraction)}"

    def apply(self, good: Population) -> Population:
        return Value(self.part, good.member(self.part).nominal * (1 + self.fraction)).apply(good)


@dataclass(frozen=True)
class Drift(Fault):
    part: str
    ends: Interval

    def card(self) -> str:
        return f".fault {self.part} {percent(self.ends[0])}..{percent(self.ends[1])}"

    def apply(self, good: Population) -> Population:
        return good.with_member(self.part, Member(good.member(self.part).nominal, self.ends))


@dataclass(frozen=True)
class Widened(Fault):
    part: str
    fraction: float

    def card(self) -> str:
        return f".fault {self.part} tol={percent(self.fraction)[1:]}"

    def apply(self, good: Population) -> Population:
        own = (-self.fraction, self.fraction)
        return good.with_member(self.part, replace(good.member(self.part), own=own, relative=True))


def ideal_faults(part: str) -> list[Fault]:
    return [Open(part, math.inf), Short(part, 0)]


def usual_faults(parts: Sequence[str]) -> list[Fault]:
    return [fault for part in parts
            for fault in (Open(part), Short(part), Shift(part, 0.5), Shift(part, -0.5))]
