"""The three filters of decks/ that the tests and the benchmark measure."""

from dataclasses import dataclass

import numpy as np

from harness.netlist import Netlist
from harness.units import Tolerance


@dataclass(frozen=True)
class Filter:
    name: str
    output: str
    start: float  # The range of interest is two decades from here.

    def __str__(self) -> str:
        return self.name

    def netlist(self) -> Netlist:
        return Netlist.example(self.name)

    def parts(self) -> list[str]:
        return self.netlist().parts("rlc")

    def tolerance(self, fraction: float) -> Tolerance:
        return Tolerance.within(self.parts(), fraction)

    def sweep(self, per_decade: int) -> str:
        return f"ac dec {per_decade} {self.start:g} {100 * self.start:g}"

    def frequencies(self, count: int) -> list[float]:
        return [float(f) for f in np.geomspace(self.start, 100 * self.start, count)]


STATE_VARIABLE = Filter("state_variable", "v(lp)", 80)
TOW_THOMAS = Filter("tow_thomas", "v(bp)", 100)
LC_LOWPASS = Filter("lc_lowpass", "v(out)", 100e3)
FILTERS = (STATE_VARIABLE, TOW_THOMAS, LC_LOWPASS)
