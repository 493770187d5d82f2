"""A fault simulation by the plugin, beside the same faults in plain ngspice."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

from harness import reference
from harness.hosts import NGSPICE_39, Host
from harness.netlist import Netlist
from harness.results import Bands, Json, analyse
from harness.units import Fault, Population, Tolerance, Unit
from harness.windows import Responses


@dataclass(frozen=True)
class Campaign:
    name: str
    netlist: Netlist
    tolerances: Sequence[Tolerance]
    faults: Sequence[Fault]
    outputs: Sequence[str]
    frequencies: Sequence[float]
    options: str = ""
    accuracy: float = 1e-3
    floor: float = 1e-6
    reads_phase: bool = True
    host: Host = NGSPICE_39

    def __str__(self) -> str:
        return self.name

    def cards(self) -> list[str]:
        sweep = "ac list " + " ".join(map(repr, self.frequencies))
        tester = f"accuracy={100 * self.accuracy:g}% floor={self.floor:g}"
        measure = "" if self.reads_phase else "measure=mag"
        return [*(tolerance.card() for tolerance in self.tolerances),
                *(fault.card() for fault in self.faults),
                f".faultsim {' '.join(self.outputs)} {sweep} {tester} {measure} {self.options}"]


class Outcome:
    """The plugin's result of a campaign, and the means to check it."""

    def __init__(self, campaign: Campaign, folder: Path):
        self.campaign = campaign
        self.folder = folder
        self.result = analyse(campaign.netlist, campaign.cards(), folder, campaign.host)
        self.good_bands = self.bands(self.result["good"])
        flat = reference.flattened(campaign.netlist, folder / "flat") \
            if campaign.netlist.parts("x") else campaign.netlist
        self.good = Population.good(flat, campaign.tolerances)
        # Each fault's entry in the result, and its units.
        self.faults = [(entry, fault.apply(self.good))
                       for entry, fault in zip(self.result["faults"], campaign.faults, strict=True)]

    def bands(self, entry: Json) -> Bands:
        return Bands(entry["bands"], self.campaign.outputs)

    def unit(self, values: Json) -> Unit:
        """A witness, with its parts named as in the flat netlist: x1.r2 becomes r.x1.r2."""
        return {f"{part.rpartition('.')[2][0]}.{part}" if "." in part else part: value
                for part, value in values.items()}

    def simulate(self, units: Sequence[tuple[Population, Unit]]) -> Responses:
        """By [unit, output, frequency]."""
        netlists = [population.netlist.with_values(unit) for population, unit in units]
        return reference.responses(netlists, self.campaign.outputs, self.campaign.frequencies,
                                   self.folder / "plain")

    def sample(self, populations: Sequence[Population], count: int) -> Responses:
        """Seeded corners and interior points, by [population, unit, output, frequency]."""
        random = Random(self.campaign.name)
        y = self.simulate([(each, unit) for each in populations
                           for unit in each.draw(count, random)])
        return y.reshape(len(populations), count, *y.shape[1:])
