"""What the faults of transistors and of a subcircuit's pins mean, stated a second time.

One card declares many of them, so they are known by their names.
"""

from dataclasses import dataclass, replace
from itertools import combinations

from harness.netlist import BEYOND_OPEN, Netlist
from harness.units import Fault, Open, Population, Short

GATE_LEAK = 1e6  # From an open gate to the source.


@dataclass(frozen=True)
class TerminalOpen(Fault):
    part: str
    terminal: str
    frozen: bool = False  # It acts on AC alone.

    def apply(self, good: Population) -> Population:
        nodes = good.netlist.terminals(self.part)
        netlist = good.netlist.opened(self.part, Open.resistance, list(nodes).index(self.terminal))
        if self.frozen:
            netlist = netlist.plus(f"lfault {nodes[self.terminal]} {BEYOND_OPEN} 1e25")
        elif self.part[0] in "jm" and self.terminal == "g":
            netlist = netlist.plus(f"rleak {BEYOND_OPEN} {nodes['s']} {GATE_LEAK!r}")
        return replace(good, netlist=netlist)


@dataclass(frozen=True)
class TerminalShort(Fault):
    part: str
    a: str
    b: str
    frozen: bool = False

    def apply(self, good: Population) -> Population:
        nodes = good.netlist.terminals(self.part)
        value = f"1e30 ac={Short.resistance}" if self.frozen else Short.resistance
        line = f"rfault {nodes[self.a]} {nodes[self.b]} {value}"
        return replace(good, netlist=good.netlist.plus(line))


def named(name: str, frozen: bool = False) -> Fault:
    """The open or short, of any part, that has this name in a result."""
    match name.split(":"):
        case [part, "open", terminal]:
            return TerminalOpen(part, terminal, frozen)
        case [part, "short", pair]:
            a, b = pair.split("-")
            return TerminalShort(part, a, b, frozen)
        case [part, "open"] if not frozen:
            return Open(part)
        case [part, "short"] if not frozen:
            return Short(part)
    raise ValueError(f"no reference for {name}")


def default_names(netlist: Netlist) -> list[str]:
    """The default fault list. Terminals that share a node have no short."""
    names = [f"{part}:{kind}" for part in netlist.parts("rlcd") for kind in ("open", "short")]
    for part in netlist.parts("qjmx"):
        nodes = netlist.terminals(part)
        names += [f"{part}:open:{terminal}" for terminal in nodes]
        names += [f"{part}:short:{a}-{b}" for a, b in combinations(nodes, 2)
                  if nodes[a] != nodes[b]]
    return names
