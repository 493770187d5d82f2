"""The baseline: a Monte Carlo loop in ngspice's control language, written to be fast."""

from collections.abc import Sequence
from pathlib import Path

from benchmarks.timing import batch_seconds
from harness.hosts import NGSPICE_39
from harness.units import Population

RUNS_PER_FAULT = 1000


def loop(population: Population, output: str, sweep: str, runs: int, raw: str,
         is_linear: bool = True) -> str:
    """A deck that simulates `runs` random units and writes the envelope of their magnitudes.

    The circuit is read once, only the output is saved, and each plot is destroyed at once. It does
    less than .faultsim: no phase, no good band and no verdict. Lots are not drawn.
    """
    if any(population.lots):
        raise ValueError("the Monte Carlo loop does not draw lots")
    draws = []
    for part, member in population.members.items():
        lo, hi = (member.nominal * (1 + end) for end in member.own)
        draws.append(f"alter {part} = {(lo + hi) / 2:.9g} + {(hi - lo) / 2:.9g} * sunif(0)")
    return population.netlist.deck(
        *([".options noopac"] if is_linear else []),
        ".control", "set norefvalue", f"save {output}",
        sweep, f"let lo = mag({output}) + 1e30", "let hi = lo * 0",
        f"repeat {runs}", *draws, sweep, f"let ac1.lo = min(ac1.lo, mag({output}))",
        f"let ac1.hi = max(ac1.hi, mag({output}))", "destroy $curplot", "end",
        "setplot ac1", f"write {raw} lo hi", "quit 0", ".endc")


def campaign_seconds(populations: Sequence[Population], output: str, sweep: str,
                     folder: Path) -> float:
    """One process per fault, one after another."""
    decks = (loop(each, output, sweep, RUNS_PER_FAULT, "envelope.raw") for each in populations)
    return sum(batch_seconds(NGSPICE_39.binary, deck, folder, repeats=1) for deck in decks)


def scaled_seconds(populations: Sequence[Population], output: str, sweep: str, runs: int,
                   folder: Path) -> float:
    """For a nonlinear circuit: what RUNS_PER_FAULT would take, from `runs` of every fault.

    Only the loop is scaled. A process with an empty loop gives the time of all the rest.
    """
    def seconds(count: int) -> float:
        decks = (loop(each, output, sweep, count, "envelope.raw", is_linear=False)
                 for each in populations)
        return sum(batch_seconds(NGSPICE_39.binary, deck, folder, repeats=1) for deck in decks)

    fixed = seconds(0)
    return fixed + (seconds(runs) - fixed) * RUNS_PER_FAULT / runs
