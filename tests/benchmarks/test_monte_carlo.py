"""The baseline does the work that it is timed for."""

import numpy as np

from benchmarks import monte_carlo
from harness.biased import COMMON_EMITTER
from harness.filters import STATE_VARIABLE
from harness.hosts import NGSPICE_39
from harness.rawfile import read_plots
from harness.results import Bands, analyse
from harness.units import Population, Shift, Tolerance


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


def test_nonlinear_loop_moves_the_bias(tmp_path):
    """At 10 kHz the corners give 128.487 to 192.108, and a frozen bias about 150 to 165."""
    units = Population.good(COMMON_EMITTER, [Tolerance.within(COMMON_EMITTER.parts("r"), 0.05)])
    deck = monte_carlo.loop(units, "v(out)", "ac dec 1 1k 10k", 300, "envelope.raw",
                            is_linear=False)
    assert "rror" not in NGSPICE_39.run(deck, tmp_path).check().output
    [plot] = read_plots(tmp_path / "envelope.raw")
    assert 128.4 < plot["lo"].real[-1] < 147 and 168 < plot["hi"].real[-1] < 192.2
