"""The references are right, and the checks that rest on them can fail."""

import cmath
import math
from random import Random

import numpy as np
import pytest

from harness import reference, windows
from harness.netlist import Netlist
from harness.results import Bands
from harness.units import Drift, Population, Shift, Tolerance

DIVIDER = Netlist.parse("""Divider
vin in 0 dc 0 ac 1
r1 in out 1k
r2 out 0 3k
.tol r* 1%
.end
""")


def test_edited_netlists_match_their_closed_forms(tmp_path):
    expected = {
        DIVIDER: 3 / 4,
        DIVIDER.with_values({"r1": 1000 * math.pi}): 3 / (3 + math.pi),
        DIVIDER.opened("r1", 1e4): 3 / 14,
        DIVIDER.opened("r2", math.inf): 1,
        DIVIDER.shorted("r2", 1000): 750 / 1750,
        DIVIDER.bridged("in", "out", 0): 1,
    }
    y = reference.responses(list(expected), ["v(out)"], [1e3], tmp_path)
    assert list(y.ravel()) == pytest.approx(list(expected.values()), rel=1e-14)


def test_flattening_gives_each_instance_its_own_parts(tmp_path):
    nested = Netlist.parse("Nested\nvin in 0 ac 1\nx1 in out one\nx2 out 0 one\n"
                           ".subckt one a b\nr1 a b 1k\n.ends\n")
    edited = reference.flattened(nested, tmp_path).with_values({"r.x2.r1": 3e3})
    assert reference.responses([edited], ["v(out)"], [1], tmp_path).item() == pytest.approx(0.75)


def test_population_holds_its_own_units_and_no_others():
    good = Population.good(DIVIDER, [Tolerance.within(["r1", "r2"], 0.01, lot=0.1)])
    assert all(good.holds(unit) for unit in good.draw(20, Random(1)))
    assert good.holds({"r1": 1110, "r2": 3270})
    assert not good.holds({"r1": 1110, "r2": 3000})
    assert not good.holds({"r1": 1120, "r2": 3330})
    assert not Shift("r1", 0.5).apply(good).holds({"r2": 3000})
    assert Drift("r1", (0.2, 0.5)).apply(good).holds({"r1": 1400, "r2": 2700})


@pytest.mark.parametrize("magnitude, degrees, expected", [
    (1.5, 180, 0), (1.5, -175, 0), (3, 180, 1), (0.25, 175, 0.75),
    (1.5, 140, 0.75), (1, 80, math.sqrt(2))])
def test_distance_to_a_band_that_spans_180_degrees(magnitude, degrees, expected):
    band = {"mag_lo": [1], "mag_hi": [2], "phase_lo": [170], "phase_hi": [190]}
    y = np.array([[cmath.rect(magnitude, math.radians(degrees))]])
    assert windows.distance(y, Bands({"y": band}, ["y"])).item() == pytest.approx(expected)
