"""Testability by brute force in rational arithmetic, and seeded circuits to try it on."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from harness.netlist import Netlist

Matrix = list[list[Fraction]]


@dataclass(frozen=True)
class Part:
    name: str
    nodes: tuple[int, ...]
    value: int
    sensed: str = ""


def reduced(matrix: Sequence[Sequence[Fraction]]) -> Matrix:
    """The rows of the reduced echelon form that are not zero."""
    rest = [list(row) for row in matrix]
    done: Matrix = []
    for column in range(len(rest[0]) if rest else 0):
        if (place := next((k for k, row in enumerate(rest) if row[column]), None)) is None:
            continue
        lead = rest.pop(place)
        lead = [x / lead[column] for x in lead]
        for row in rest + done:
            if factor := row[column]:
                row[:] = [x - factor * y for x, y in zip(row, lead)]
        done.append(lead)
    return done


def solve(parts: Sequence[Part], values: Mapping[str, Fraction], s: Fraction,
          is_dc: bool) -> dict[str, Fraction]:
    """By modified nodal analysis: "v(1)", "i(v1)" and so on. Sources have an AC value of 1."""
    nodes = max(max(part.nodes) for part in parts)
    branches = [part.name for part in parts if part.name[0] in "vleh"]
    names = [f"v({k})" for k in range(nodes + 1)] + [f"i({name})" for name in branches]
    a = [[Fraction(0)] * (len(names) + 1) for _ in names]

    def add(rows: Sequence[int], columns: Sequence[int], value: Fraction | int) -> None:
        for row, row_sign in zip(rows, (1, -1)):
            for column, sign in zip(columns, (1, -1)):
                a[row][column] += row_sign * sign * value

    for part in parts:
        kind, pins, value = part.name[0], part.nodes[:2], values[part.name]
        control = [names.index(f"i({part.sensed})")] if part.sensed else part.nodes[2:]
        if kind in "rc":
            add(pins, pins, 1 / value if kind == "r" else s * value)
        elif kind in "gf":
            add(pins, control, value)
        else:
            branch = [names.index(f"i({part.name})")]
            add(pins, branch, 1)
            add(branch, pins, 1)
            if kind == "v":
                add(branch, [len(names)], value if is_dc else 1)
            else:
                add(branch, branch if kind == "l" else control, -value * (s if kind == "l" else 1))
    rows = reduced([row[1:] for row in a[1:]])
    if len(rows) < len(names) - 1 or not rows[-1][-2]:
        raise ZeroDivisionError("singular")
    return dict(zip(names, [Fraction(0)] + [row[-1] for row in rows]))


def sensitivity_matrix(parts: Sequence[Part], parameters: Sequence[str], outputs: Sequence[str],
                       sweep: str, rng: random.Random, reads_phase: bool = True) -> Matrix:
    """At random values. A response is a Moebius function of each one, so three solutions give its
    exact derivative, without any adjoint."""
    values = {part.name: Fraction(rng.randrange(2, 10_000) if part.name in parameters
                                  else part.value) for part in parts}

    def read(unit: Mapping[str, Fraction], s: int) -> list[Fraction]:
        x = solve(parts, unit, Fraction(s), s == 0)
        ends = [[f"{name[0]}({end})" for end in name[2:-1].split(",")] for name in outputs]
        return [x[plus] - sum(x[node] for node in minus) for plus, *minus in ends]

    def gradients(s: int) -> list[tuple[Fraction, list[Fraction]]]:
        moved = [[read({**values, name: values[name] + step}, s) for step in (1, -1)]
                 for name in parameters]
        return [(y, [2 * (up[k] - y) * (y - down[k]) / (up[k] - down[k]) if up[k] != y
                     else Fraction(0) for up, down in moved])
                for k, y in enumerate(read(values, s))]

    rows = [row for _, row in gradients(0)] if "op" in sweep else []
    for s in rng.sample(range(1, 1000), len(parameters) if "ac" in sweep else 0):
        if reads_phase:
            rows += [row for _, row in gradients(s)]
        else:
            rows += [[y * dz + z * dy for dy, dz in zip(ys, zs)]
                     for (y, ys), (z, zs) in zip(gradients(s), gradients(-s))]
    return reduced(rows)


def minimal_dependent_sets(matrix: Matrix, names: Sequence[str]) -> set[frozenset[str]]:
    found: set[frozenset[str]] = set()
    for size in range(1, len(names) + 1):
        for columns in combinations(range(len(names)), size):
            group = frozenset(names[k] for k in columns)
            if (not any(smaller <= group for smaller in found)
                    and len(reduced([[row[k] for k in columns] for row in matrix])) < size):
                found.add(group)
    return found


def random_parts(rng: random.Random) -> list[Part]:
    """Every node has a DC path to the source. Values repeat, so that fixed parts can balance."""
    nodes = rng.randint(2, 4)
    parts = [Part("v1", (1, 0), 5)]
    parts += [Part(f"{rng.choice('rrl')}{k}", (k, rng.randrange(1, k)), rng.choice((3, 7)))
              for k in range(2, nodes + 1)]
    for k in range(10, 10 + rng.randint(3, 5)):
        kind, value = rng.choice("rrrcccgfeh"), rng.choice((3, 7))
        pins = tuple(rng.sample(range(nodes + 1), 2))
        control = tuple(rng.sample(range(nodes + 1), 2)) if kind in "ge" else ()
        if kind in "eh":
            nodes += 1
            parts.append(Part(f"r{k}", (nodes, pins[0]), 3))
            pins = (nodes, pins[1])
        parts.append(Part(f"{kind}{k}", pins + control, value, "v1" if kind in "fh" else ""))
    return parts


def netlist_of(parts: Sequence[Part]) -> Netlist:
    return Netlist.parse("Random\n" + "".join(
        f"{part.name} {' '.join(map(str, part.nodes))} {part.sensed} {part.value}"
        f"{' ac 1' if part.name[0] == 'v' else ''}\n" for part in parts))


def ladder(sections: int) -> Netlist:
    """As `rc_ladder`, driven at n1."""
    return Netlist.parse("Ladder\niin 0 n1 dc 0 ac 1m\n" + "".join(
        f"r{k} n{k} {f'n{k - 1}' if k > 1 else 0} 1k\nc{k} n{k} 0 10n\n"
        for k in range(1, sections + 1)))
