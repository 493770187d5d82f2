"""Chains of subcircuits, and what a tester reads on one unit of them in plain ngspice."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

from harness import reference
from harness.netlist import Netlist

TOLERANCES = {"r": 0.01, "l": 0.05, "c": 0.05}
NOISE = 1e-3


@dataclass(frozen=True)
class Chain:
    """Block xk lies between nodes n(k-1) and nk; n0 is driven."""

    name: str
    parts: Mapping[str, float]  # Each card but for its value.
    fixed: Sequence[str]
    load: float
    frequencies: Sequence[float]

    def __str__(self) -> str:
        return self.name

    def netlist(self, count: int, factors: Mapping[str, float] | None = None) -> Netlist:
        """`factors` multiply the values of parts such as x3.c1."""
        lines = [self.name, "vin n0 0 dc 1 ac 1", "vcc vcc 0 5", f"rload n{count} 0 {self.load}",
                 ".subckt opamp p m o", "e1 o 0 p m 1e6", ".ends"]
        for k in range(1, count + 1):
            lines += [f"x{k} n{k - 1} n{k} vcc 0 block{k}", f".subckt block{k} in out supply com"]
            for card, value in self.parts.items():
                factor = (factors or {}).get(f"x{k}.{card.split()[0]}", 1)
                lines.append(f"{card} {value * factor!r}")
            lines += [*self.fixed, ".ends"]
        return Netlist(tuple(lines))

    def tolerance_cards(self) -> list[str]:
        letters = sorted({card[0] for card in self.parts})
        return [f".tol x*.{letter}* {TOLERANCES[letter]:.0%}" for letter in letters]

    def measure(self, count: int, faults: Mapping[str, float], folder: Path,
                random: Random | None = None) -> str:
        """A file of all terminals' voltages. With `random`, parts scatter and there is noise."""
        factors = {f"x{k}.{card.split()[0]}": 1 + TOLERANCES[card[0]] * random.uniform(-1, 1)
                   for k in range(1, count + 1) for card in self.parts} if random else {}
        unit = self.netlist(count, {**factors, **faults})
        return readings(unit, [f"v(n{k})" for k in range(1, count + 1)], self.frequencies, folder,
                        random)


def readings(unit: Netlist, outputs: Sequence[str], frequencies: Sequence[float], folder: Path,
             random: Random | None = None, options: str = reference.LINEAR) -> str:
    rows = ["output,frequency,magnitude,phase"]
    batch = 200  # ngspice limits the words of a command.
    for first in range(0, len(outputs), batch):
        some = outputs[first:first + batch]
        [values] = reference.responses([unit], some, frequencies, folder / "plain", options=options)
        for output, row in zip(some, values.tolist()):
            for hertz, y in zip(frequencies, row):
                gain, turn = (random.gauss(1, NOISE), random.gauss(0, NOISE)) if random else (1, 0)
                size, phase = (abs(y), cmath.phase(y) + turn) if hertz else (y.real, 0)
                rows.append(f"{output},{hertz},{size * gain:.15g},{math.degrees(phase):.15g}")
    return "\n".join(rows) + "\n"


# T sections of a terminated line, below its cut-off.
PASSIVE = Chain("passive", {"r1 in a": 0.05, "l1 a b": 5e-4, "c1 b com": 1e-6, "l2 b out": 5e-4},
                ["rb b supply 1meg"], 31.6, [1e3, 3e3, 5e3])
# Sallen-Key low-passes, within their pass band.
BUFFERED = Chain("buffered", {"r1 in a": 1e4, "r2 a b": 1e4, "c1 a out": 2e-8, "c2 b com": 1e-8},
                 ["xa b out out opamp", "cs supply com 100n"], 1e3, [100.0, 250.0, 400.0])
CHAINS = [PASSIVE, BUFFERED]
