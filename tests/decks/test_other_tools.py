"""The examples for KiCad, for models in the PSpice dialect, and for Python."""

import re
import shutil
import sys

import pytest
from numpy.testing import assert_allclose

from harness import paths
from harness.hosts import execute
from harness.netlist import Netlist
from harness.results import Bands, analyse, read_json

# An inductor has a branch current of its own, beside its probe's.
KICAD = Netlist.parse(Netlist.example("kicad_export").deck("L1 /out GND 10"))


@pytest.mark.parametrize("parts", ["R* C* L*", "R1 C2 L1"])
@pytest.mark.parametrize("probes", [[".probe alli"], [".probe alli", ".probe p(R1)"]],
                         ids=["currents", "currents-and-power"])
def test_kicads_probes_change_no_result(program, tmp_path, probes, parts):
    """ngspice serves them with sources that bear the names of the parts."""
    cards = [".control", "op", ".endc", f".tol {parts} 5%",
             f".fault {parts} open short +50%",
             ".faultsim V(/out) V(Net-_R1-Pad1_) ac list 100 1k gap=1%"]
    plain, probed = (analyse(KICAD.without("probe"), [*added, *cards], tmp_path, program)
                     for added in ([], probes))
    assert ([(fault["name"], fault["verdict"]) for fault in probed["faults"]]
            == [(fault["name"], fault["verdict"]) for fault in plain["faults"]])
    outputs = ["v(/out)", "v(net-_r1-pad1_)"]
    for expected, found in zip([plain["good"], *plain["faults"]],
                               [probed["good"], *probed["faults"]]):
        for field, error in [("mag_nominal", 1e-6), ("mag_lo", 1e-2), ("mag_hi", 1e-2)]:
            assert_allclose(Bands(found["bands"], outputs)[field],
                            Bands(expected["bands"], outputs)[field], rtol=error)


def test_pspice_model_gives_its_gain_and_bandwidth(host, plugin, tmp_path):
    folder = paths.DECKS / "pspice"
    shutil.copy(folder / "opamp.lib", tmp_path)
    deck = re.sub(r"(?m)^\.faultsim.*", r"\g<0> json=result.json",
                  (folder / "amplifier.cir").read_text())
    run = host.run(deck, tmp_path, plugin, init=(folder / ".spiceinit").read_text()).check()
    assert "8 faults: 8 detected" in run.stdout, run
    result = read_json(tmp_path / "result.json")
    assert result["parts"] == ["r1", "r2"]
    bands = Bands(result["good"]["bands"], ["v(out)"], result["good"]["dc"])
    assert_allclose(bands["mag_nominal"], [[1, 10, 10 / 2**0.5]], rtol=5e-3)
    assert_allclose(bands["mag_hi"][0, 0], 0.1 * (1 + 9 * 1.01 / 0.99), rtol=2e-3)


def run_study(library, plugin, folder):
    return execute([sys.executable, paths.DECKS / "tolerance_study.py", plugin, library.binary],
                   folder, library.environment(folder))


def test_python_program_reports_falling_coverage(library, plugin, tmp_path):
    assert run_study(library, plugin, tmp_path).check().stdout.splitlines() == [
        "c1 within 1%: coverage 100%", "c1 within 10%: coverage 75%", "c1 within 40%: coverage 50%"]


def test_python_program_reports_a_missing_plugin(library, tmp_path):
    run = run_study(library, tmp_path / "absent.cm", tmp_path)
    assert run.status == 1 and "absent.cm" in run.stderr and "Traceback" not in run.stderr, run
