"""One function per figure. Each returns a table, header first; its docstring is the caption."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks import monte_carlo
from benchmarks.timing import batch_seconds
from harness import paths
from harness.filters import FILTERS, STATE_VARIABLE, Filter
from harness.results import Bands, analyse
from harness.units import Population, usual_faults

Table = list[list[str]]


def _looseness(circuit: Filter, fraction: float, folder: Path) -> list[str]:
    """Of each method, over the same attained width: that which the default method finds."""
    def bands(option: str) -> Bands:
        cards = [circuit.tolerance(fraction).card(),
                 f".worstcase {circuit.output} {circuit.sweep(10)} {option}"]
        return Bands(analyse(circuit.netlist(), cards, folder)["good"]["bands"], [circuit.output])

    default = bands("")
    attained = default["mag_inner_hi"] - default["mag_inner_lo"]
    ratios = [(each["mag_hi"] - each["mag_lo"]) / attained
              for each in (default, bands("method=hansen"))]
    return [f"{np.median(ratio):.3f} / {ratio.max():.3f}".replace("inf", "unbounded")
            for ratio in ratios]


def tightness(folder: Path) -> Table:
    """Guaranteed over attained width of the good band: median / worst of 21 frequencies."""
    return [["Deck", "Tolerance", "Default method", "`method=hansen`"],
            *([f"`{circuit}`", f"{fraction:.0%}", *_looseness(circuit, fraction, folder)]
              for circuit in FILTERS for fraction in (0.01, 0.05))]


def speed(folder: Path) -> Table:
    """Whole-process time of `state_variable`: 1% on 9 parts, 36 faults, 101 frequencies."""
    circuit, sweep = STATE_VARIABLE, STATE_VARIABLE.sweep(50)
    tolerance, faults = circuit.tolerance(0.01), usual_faults(circuit.parts())
    good = Population.good(circuit.netlist(), [tolerance])
    baseline = monte_carlo.campaign_seconds([fault.apply(good) for fault in faults],
                                            circuit.output, sweep, folder)
    table = [["Run", "Seconds", "Times faster", "Detected / escapes / undecided"],
             [f"Monte Carlo, {monte_carlo.RUNS_PER_FAULT:,} runs per fault", f"{baseline:.3g}",
              "1", ""]]
    for option in ("", "threads=1", "method=hansen"):
        cards = [tolerance.card(), *(fault.card() for fault in faults),
                 f".faultsim {circuit.output} {sweep} {option}"]
        seconds = batch_seconds(paths.WRAPPER, good.netlist.deck(*cards), folder, repeats=7)
        verdicts = [fault["verdict"] for fault in analyse(good.netlist, cards, folder)["faults"]]
        counts = (str(verdicts.count(each)) for each in ("detected", "escapes", "undecided"))
        table.append([f"`{f'.faultsim {option}'.strip()}`", f"{seconds:.3g}",
                      f"{baseline / seconds:.0f}", " / ".join(counts)])
    return table


FIGURES: dict[str, Callable[[Path], Table]] = {"tightness": tightness, "speed": speed}
