"""Seeded units, measured by plain ngspice with noise, and what `.diagnose` makes of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np

from harness import device_faults, reference, windows
from harness.filters import LC_LOWPASS, STATE_VARIABLE, TOW_THOMAS
from harness.netlist import Netlist
from harness.results import Bands, Json, analyse
from harness.units import Fault, Open, Population, Shift, Short, Tolerance
from harness.windows import Responses

NOISE = 1e-3  # Of the magnitude, and in radians; uniform. It is also the default `accuracy`.
FLOOR = 1e-6

SALLEN_KEY_BANDPASS = Netlist.parse("""Sallen-Key band-pass, f0 = 2.25 kHz, Q = 1.4
vin in 0 dc 0 ac 1
r1 in a 10k
r2 out a 10k
c1 a 0 10n
c2 a p 10n
r3 p 0 10k
ra n 0 10k
rb out n 20k
e1 out 0 p n 1e5
""")


@dataclass(frozen=True)
class Bench:
    name: str
    netlist: Netlist
    outputs: Sequence[str]
    frequencies: Sequence[float]  # A 0 in front stands for `op`.
    options: str = reference.LINEAR

    def tolerances(self) -> list[Tolerance]:
        return [Tolerance.within(self.netlist.parts("r"), 0.01),
                Tolerance.within(self.netlist.parts("lc"), 0.05)]

    def measure(self, netlists: Sequence[Netlist], folder: Path) -> Responses:
        return reference.responses(netlists, self.outputs, self.frequencies, folder / "plain",
                                   options=self.options)

    def analyse(self, card: str, folder: Path) -> Json:
        return analyse(self.netlist, [*(each.card() for each in self.tolerances()), card], folder)


BENCHES = (
    Bench("state_variable", STATE_VARIABLE.netlist(), ["v(hp)", "v(bp)", "v(lp)"],
          STATE_VARIABLE.frequencies(9)),
    Bench("tow_thomas", TOW_THOMAS.netlist(), ["v(bp)", "v(lp)", "v(inv)"],
          TOW_THOMAS.frequencies(9)),
    Bench("lc_lowpass", LC_LOWPASS.netlist(), ["v(a)", "v(b)", "v(out)"],
          LC_LOWPASS.frequencies(9)),
    Bench("common_emitter", Netlist.example("common_emitter"), ["v(out)"],
          [0, 3.0, 10.0, 30.0, 100.0, 300.0, 1e3, 1e4, 1e6], ".options reltol=1e-6"),
    Bench("sallen_key", SALLEN_KEY_BANDPASS, ["v(out)"],
          [float(f) for f in np.geomspace(225, 22.5e3, 9)]),
)


@dataclass(frozen=True)
class Trial:
    faults: dict[str, Fault]  # By part.
    readings: Responses  # By [output, frequency].
    result: Json

    def lists(self) -> list[set[str]]:
        return [set(candidate["parts"]) for candidate in self.result["candidates"]]

    def is_found(self) -> bool:
        return set(self.faults) in self.lists()


def _draw_fault(part: str, random: Random) -> Fault:
    """A third are opens and shorts; the others move the value by a factor of 1.2 to 10."""
    if random.random() < 1 / 3:
        return random.choice([Open(part), Short(part)])
    return Shift(part, (1.2 * (10 / 1.2) ** random.random()) ** random.choice([-1, 1]) - 1)


def _add_noise(y: Responses, bench: Bench, random: Random) -> Responses:
    draws = np.array([random.uniform(-NOISE, NOISE) for _ in range(2 * y.size)])
    gain, turn = draws.reshape(2, *y.shape)
    return np.asarray(y * (1 + gain) * np.exp(1j * turn * (np.array(bench.frequencies) > 0)))


def diagnose(bench: Bench, readings: Responses, folder: Path, options: str = "") -> Json:
    rows = ["output,frequency,magnitude,phase"]
    for output, row in zip(bench.outputs, readings):
        rows += [f"{output},{f!r},{abs(y):.12e},{np.degrees(np.angle(y)):.12e}" if f
                 else f"{output},0,{y.real:.12e}," for f, y in zip(bench.frequencies, row)]
    (folder / "unit.csv").write_text("\n".join(rows) + "\n")
    return bench.analyse(f".diagnose unit.csv {options}", folder)


def _is_outside(y: Responses, good: Bands) -> bool:
    return bool((windows.distance(y, good) > NOISE * abs(y) + FLOOR).any())


def trials(bench: Bench, fault_count: int, count: int, folder: Path) -> list[Trial]:
    """`count` units with that many faults, each of them detectable: alone in that unit, it takes
    some reading outside the good band by more than the tester's error."""
    random = Random(f"{bench.name} {fault_count}")
    ac = " ".join(repr(f) for f in bench.frequencies if f)
    sweep = f"{'op' if 0 in bench.frequencies else ''} ac list {ac}"
    good = bench.analyse(f".worstcase {' '.join(bench.outputs)} {sweep}", folder)["good"]
    bands = Bands(good["bands"], bench.outputs, good["dc"])
    population = Population.good(bench.netlist, bench.tolerances())
    found: list[Trial] = []
    while len(found) < count:
        unit = population.draw(2, random)[1]
        sound = Population.good(bench.netlist.with_values(unit), [])
        faults = {part: _draw_fault(part, random)
                  for part in random.sample(bench.netlist.parts("rlc"), fault_count)}
        together = sound
        for fault in faults.values():
            together = fault.apply(together)
        units = [together, *(fault.apply(sound) for fault in faults.values())]
        y, *alone = bench.measure(
            [each.netlist.with_values(each.draw(1, random)[0]) for each in units], folder)
        if all(_is_outside(each, bands) for each in ([y, *alone] if faults else [])):
            readings = _add_noise(y, bench, random)
            found.append(Trial(faults, readings, diagnose(bench, readings, folder)))
    return found


def explains(bench: Bench, trial: Trial, candidate: Json, folder: Path) -> bool:
    """Whether plain ngspice, given the candidate's values, meets the readings as well as noise of
    the tester's error allows. If so, no diagnosis could have left it out."""
    netlist = bench.netlist.with_values(candidate["good_parts"])
    for part, fault in zip(candidate["parts"], candidate["faults"]):
        if fault["kind"] == "value":
            netlist = netlist.with_values({part: candidate["parts"][part]})
        elif part not in bench.netlist.parts("rlc"):
            netlist = device_faults.named(fault["name"]).apply(Population.good(netlist, [])).netlist
        elif fault["kind"] == "open":
            netlist = netlist.opened(part, fault["resistance"])
        else:
            netlist = netlist.shorted(part, fault["resistance"])
    [y] = bench.measure([netlist], folder)
    misses = abs(y - trial.readings) / (NOISE * abs(trial.readings) + FLOOR)
    return bool(np.mean(misses**2) <= 2)  # Magnitude and phase each have that error.


def is_masked(bench: Bench, trial: Trial, folder: Path) -> bool:
    """Whether a unit with fewer faults gives the same readings, as plain ngspice confirms: one
    fault hides or undoes the other, and no diagnosis can name both."""
    fewer = trial.result["candidates"][:1] or [trial.result["nearest"]]
    return len(fewer[0]["parts"]) < len(trial.faults) and explains(bench, trial, fewer[0], folder)
