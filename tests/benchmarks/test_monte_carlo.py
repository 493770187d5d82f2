"""The baseline does the work that it is timed for."""

import numpy as np

from benchmarks import monte_carlo
from harness.filters import STATE_VARIABLE
from harness.hosts import NGSPICE_39
from harness.rawfile import read_plots
from harness.results import Bands, analyse
from harness.units import Population, Shift


def test_envelope_fills_much_of_the_faults_band_and_no_more(tmp_path):
    circuit, fault, sweep = STATE_VARIABLE, Shift("c1", 0.5), STATE_VARIABLE.sweep(5)
    tolerance = circuit.tolerance(0.01)
    units = fault.apply(Population.good(circuit.netlist(), [tolerance]))
    deck = monte_carlo.loop(units, circuit.output, sweep, 200, "envelope.raw")
    assert "rror" not in NGSPICE_39.run(deck, tmp_path).check().output
    [plot] = read_plots(tmp_path / "envelope.raw")
    lo, hi = plot["lo"].real, plot["hi"].real

    result = analyse(circuit.netlist(), [tolerance.card(), fault.card(),
                                         f".faultsim {circuit.output} {sweep} gap=1%"], tmp_path)
    band = Bands(result["faults"][0]["bands"], [circuit.output])
    assert np.all(band["mag_lo"] <= lo) and np.all(hi <= band["mag_hi"])
    assert np.all(hi - lo > 0.3 * (band["mag_hi"] - band["mag_lo"]))
