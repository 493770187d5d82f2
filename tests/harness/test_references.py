"""The references are right, and the checks that rest on them can fail."""

import cmath
import math
from random import Random

import numpy as np
import pytest

from harness import device_faults, reference, windows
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


def test_distance_at_dc_keeps_the_sign():
    bands = Bands({}, ["y"], {"y": {"lo": -2, "hi": 1}})
    y = np.array([-3, -1.5, 0, 1.5], complex).reshape(-1, 1, 1)
    assert list(windows.distance(y, bands).ravel()) == [1, 0, 0, 0.5]


def test_edited_parameters_match_the_diode_law(tmp_path):
    diode = Netlist.parse("Diode\n.param drive=0.5\nv1 a 0 {drive}\nv2 a b dc 0\nd1 b 0 dn\n"
                          ".model dn d(n=1\n+ is = 1e-14)\n.options reltol=1e-9\n")
    edits = [{}, {"@dn[is]": 3e-14}, {"@d1[area]": 2}, {"param:drive": 0.55}, {"v2": -0.05}]
    y = reference.responses([diode.with_values(edit) for edit in edits], ["i(v2)"], [0], tmp_path,
                            options="").ravel().real
    step = math.exp(0.05 / 0.0258649)
    assert list(y / y[0]) == pytest.approx([1, 3, 2, step, step], rel=1e-4)


def test_edited_temperature_moves_a_resistor(tmp_path):
    warm = DIVIDER.plus("r3 out 0 3k tc1=0.01").with_values({"temp": 127, "vin": 3})
    assert reference.responses([warm], ["v(out)"], [0], tmp_path).item() == pytest.approx(2)


def test_pin_faults_match_their_closed_forms(tmp_path):
    good = Population.good(Netlist.parse(
        "Wrapped\nvin in 0 1\nx1 in out 0 half\n"
        ".subckt half top mid low\nr1 top mid 1k\nr2 mid low 3k\n.ends\n"), [])
    expected = {"x1:open:top": 3e3 / (1e9 + 4e3), "x1:open:low": 1 - 1e3 / (1e9 + 4e3),
                "x1:short:mid-low": 3 / 3004}
    netlists = [device_faults.named(name).apply(good).netlist for name in expected]
    y = reference.responses(netlists, ["v(out)"], [0], tmp_path)
    assert list(y.ravel()) == pytest.approx(list(expected.values()), rel=1e-9)


def test_each_analysis_is_a_cold_solve(program, tmp_path):
    """Bit for bit what a process of its own gives, whatever was simulated before."""
    def simulate(netlists, frequencies):
        return reference.responses(netlists, ["v(out)"], frequencies, tmp_path, program, options="")

    opamp = Netlist.example("opamp_741")
    netlists = [opamp.with_values({"temp": 80, "@qn[bf]": 50}), opamp.opened("r5", 1e9), opamp]
    alone = [[simulate([each], [f]).item() for f in (0, 1e3, 1e6)] for each in netlists]
    assert simulate(netlists, (0, 1e3, 1e6))[:, 0].tolist() == alone
