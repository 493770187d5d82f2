"""Decks that ship with ngspice 46: vendor models, BSIM, VDMOS, XSPICE blocks and lossy lines."""

import numpy as np
import pytest

from harness import examples, reference
from harness.examples import Example
from harness.hosts import HOSTS
from harness.results import Bands, analyse

CASES = [
    (examples.MCP6041, "v(opout)", (10, 1e3, 1e5)),
    (Example("TransImpedanceAmp/output.net"), "v(vout2)", (1e3, 1e6, 1e8)),
    (Example("probe/Dual-NMOS-amp.cir", examples.PSPICE), "v(out)", (10, 1e3, 1e5)),
    (examples.BSIM4_STAGE, "v(3)", (1e3, 1e7, 1e9)),
    (Example("Monte_Carlo/MonteCarlo.sp"), "v(out)", (5e5, 1.6e6, 5e6)),
    (Example("xspice/various/x_fer.cir"), "v(node4,node3)", (10, 500, 1e4)),
    (examples.RCA3040, "v(16)", (1e3, 1e7, 1e8)),
    (Example("TransmissionLines/ltra7_4_line.sp", edit=("PWL(15.9NS", "ac 1 PWL(15.9NS")),
     "v(7)", (1e6, 1e7, 1e8)),
    (Example("vdmos/100W.sp", since=46), "v(out)", (10, 1e3, 1e6)),
]


@pytest.mark.parametrize("example, output, frequencies, host", [
    pytest.param(*case, host, id=f"{case[0]}-{host}")
    for case in CASES for host in HOSTS if host.version >= case[0].since])
def test_frozen_nominal_equals_ac_and_bands_are_finite(example, output, frequencies, host,
                                                       tmp_path):
    netlist = example.netlist()
    sweep = "ac list " + " ".join(f"{frequency:g}" for frequency in frequencies)
    result = analyse(netlist, [".tol r* c* l* 1%", ".fault r* c* l* open short",
                               f".faultsim {output} {sweep} bias=frozen"],
                     tmp_path, host, example.init)
    bands = Bands(result["good"]["bands"], [output])
    [y] = reference.responses([netlist], [output], frequencies, tmp_path / "plain", host,
                              options="", init=example.init)

    np.testing.assert_allclose(bands.nominal(), y, rtol=1e-9)
    assert np.isfinite([bands[edge] for edge in ("mag_hi", "phase_lo", "phase_hi")]).all()
    assert (bands["mag_lo"] < abs(y)).all() and (abs(y) < bands["mag_hi"]).all()
    assert "detected" in {fault["verdict"] for fault in result["faults"]}
