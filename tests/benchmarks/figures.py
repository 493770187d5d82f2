"""One function per figure. Each returns a table, header first; its docstring is the caption."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from benchmarks import monte_carlo
from benchmarks.timing import batch_seconds
from harness import device_faults, paths
from harness.biased import OPAMP_741
from harness.filters import FILTERS, STATE_VARIABLE, Filter
from harness.netlist import Netlist
from harness.results import Bands, analyse
from harness.units import Population, Tolerance, usual_faults

Table = list[list[str]]

TIMED_RUNS = 50  # Of each fault, where the baseline is scaled.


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


def _race(netlist: Netlist, cards: Sequence[str], options: Sequence[str], baseline: float,
          repeats: int, folder: Path) -> Table:
    """The last card, with each option, against Monte Carlo."""
    verdicts = ("detected", "escapes", "undecided", "failed")
    table = [["Run", "Seconds", "Times faster", " / ".join(verdicts).capitalize()],
             [f"Monte Carlo, {monte_carlo.RUNS_PER_FAULT:,} runs per fault", f"{baseline:.3g}",
              "1", ""]]
    for option in options:
        deck = [*cards[:-1], f"{cards[-1]} {option}"]
        seconds = batch_seconds(paths.WRAPPER, netlist.deck(*deck), folder, repeats)
        found = [fault["verdict"] for fault in analyse(netlist, deck, folder)["faults"]]
        table.append([f"`{f'.faultsim {option}'.strip()}`", f"{seconds:.3g}",
                      f"{baseline / seconds:.0f}",
                      " / ".join(str(found.count(each)) for each in verdicts)])
    return table


def speed(folder: Path) -> Table:
    """Whole-process time of `state_variable`: 1% on 9 parts, 36 faults, 101 frequencies."""
    circuit, sweep = STATE_VARIABLE, STATE_VARIABLE.sweep(50)
    tolerance, faults = circuit.tolerance(0.01), usual_faults(circuit.parts())
    good = Population.good(circuit.netlist(), [tolerance])
    baseline = monte_carlo.campaign_seconds([fault.apply(good) for fault in faults],
                                            circuit.output, sweep, folder)
    cards = [tolerance.card(), *(fault.card() for fault in faults),
             f".faultsim {circuit.output} {sweep}"]
    return _race(good.netlist, cards, ("", "threads=1", "method=hansen"), baseline, 7, folder)


def tracking(folder: Path) -> Table:
    """Whole-process time of `opamp_741`: 2% on 14 resistors, the default faults, 26 frequencies."""
    output, sweep = "v(out)", "ac dec 5 10 1meg"
    tolerance = Tolerance.within(OPAMP_741.parts("r"), 0.02)
    good = Population.good(OPAMP_741, [tolerance])
    faulty = [device_faults.named(name).apply(good)
              for name in device_faults.default_names(OPAMP_741)]
    baseline = monte_carlo.scaled_seconds(faulty, output, sweep, TIMED_RUNS, folder)
    cards = [tolerance.card(), f".faultsim {output} {sweep} bias=track"]
    return _race(OPAMP_741, cards, ("", "threads=1"), baseline, 1, folder)


FIGURES: dict[str, Callable[[Path], Table]] = {
    "tightness": tightness, "speed": speed, "tracking": tracking}
