"""How the time to name a faulty block grows with the chain."""

from pathlib import Path
from random import Random

from benchmarks.table import Table, rounded
from benchmarks.timing import PLAIN, measure
from harness import paths
from harness.chains import CHAINS
from harness.results import analyse

COUNTS = (50, 200, 800)
# With its default pivots, ngspice itself takes about a minute over the longest buffered chain.
# Strict ones slow it as much on the passive chain.
PIVOTS = {"passive": ".options pivrel=1e-3", "buffered": ".options pivrel=1"}


def blocks(folder: Path) -> Table:
    """`.diagnose` of chains with a doubled capacitor in the middle block; whole processes."""
    table = [["Chain", "Blocks", "Faulty", "Accused", "Seconds", "Over 50 blocks",
              "In plain runs"]]
    for chain in CHAINS:
        times: list[float] = []
        for count in COUNTS:
            faulty = f"x{count // 2}"
            text = chain.measure(count, {f"{faulty}.c1": 2}, folder, Random(count))
            (folder / "unit.csv").write_text(text)
            netlist = chain.netlist(count).plus(PIVOTS[chain.name])
            cards = [*chain.tolerance_cards(), ".diagnose unit.csv"]
            accused = analyse(netlist, cards, folder)["blocks"]["accused"]
            times.append(measure(paths.WRAPPER, netlist.deck(*cards), folder, 5).seconds)
            sweep = f".ac lin 3 {chain.frequencies[0]} {chain.frequencies[-1]}"
            plain = measure(PLAIN, netlist.deck(sweep, ".print ac v(n1)"), folder, 5).seconds
            table.append([str(chain), str(count), faulty, " ".join(accused), rounded(times[-1]),
                          rounded(times[-1] / times[0]), rounded(times[-1] / plain)])
    return table
