"""What test-point selection saves, and how much of that the exact search adds."""

from pathlib import Path

from benchmarks.table import Table
from harness.filters import FILTERS
from harness.results import analyse


def testpoints(folder: Path) -> Table:
    """Plans from `v(*)` at 21 frequencies; 1% parts; open, short and ±50% of each."""
    table = [["Deck", "Goal", "Nodes", "Measurements", "Cost", "Lower bound", "Heuristic's cost",
              "Coverage"]]
    for circuit in FILTERS:
        for goal in ("detect", "isolate"):
            plan = analyse(circuit.netlist(), [
                circuit.tolerance(0.01).card(),
                f".fault {' '.join(circuit.parts())} open short +50% -50%",
                f".testpoints v(*) {circuit.sweep(10)} goal={goal}"], folder)
            figures = (len(plan["probes"]), len(plan["selected"]), plan["cost"],
                       plan["lower_bound"], plan["heuristic_cost"])
            table.append([f"`{circuit}`", goal, *map(str, figures), f"{plan['coverage']:.1%}"])
    return table
