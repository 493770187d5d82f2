"""Decks that ship with ngspice 46: vendor models, BSIM, VDMOS, XSPICE blocks and lossy lines."""

import re
from dataclasses import dataclass

import numpy as np
import pytest

from harness import reference
from harness.hosts import HOSTS
from harness.netlist import Netlist
from harness.results import Bands, analyse


@dataclass(frozen=True)
class Example:
    path: str
    output: str
    frequencies: tuple[float, ...]
    init: str = ""
    edit: tuple[str, str] | None = None
    since: int = 39

    def __str__(self):
        return self.path.rpartition("/")[2]

    def netlist(self, examples):
        """Its circuit alone: its own analyses take minutes, or open windows."""
        path = examples / self.path
        text = re.sub(r'(?im)^\.include "?([^"\s]+)"?',
                      lambda match: f'.include "{path.parent / match[1]}"',
                      path.read_text(errors="surrogateescape"))
        if self.edit:
            assert self.edit[0] in text
            text = text.replace(*self.edit)
        return Netlist.parse(text).without("tran", "dc", "ac", "plot", "print")


EXAMPLES = [
    Example("p-to-n-examples/OP_MCP6041.cir", "v(opout)", (10, 1e3, 1e5), "set ngbehavior=ltpsa"),
    Example("TransImpedanceAmp/output.net", "v(vout2)", (1e3, 1e6, 1e8)),
    Example("probe/Dual-NMOS-amp.cir", "v(out)", (10, 1e3, 1e5), "set ngbehavior=ltpsa"),
    Example("various/gain_stage.cir", "v(3)", (1e3, 1e7, 1e9)),
    Example("Monte_Carlo/MonteCarlo.sp", "v(out)", (5e5, 1.6e6, 5e6)),
    Example("xspice/various/x_fer.cir", "v(node4,node3)", (10, 500, 1e4)),
    Example("xspice/original-examples/rca3040.in", "v(16)", (1e3, 1e7, 1e8)),
    Example("TransmissionLines/ltra7_4_line.sp", "v(7)", (1e6, 1e7, 1e8),
            edit=("PWL(15.9NS", "ac 1 PWL(15.9NS")),
    Example("vdmos/100W.sp", "v(out)", (10, 1e3, 1e6), since=46),
]


@pytest.mark.parametrize("example, host", [(example, host) for example in EXAMPLES for host in HOSTS
                                           if host.version >= example.since], ids=str)
def test_nominal_equals_ac_and_bands_are_finite(example, host, examples, tmp_path):
    netlist = example.netlist(examples)
    sweep = "ac list " + " ".join(f"{frequency:g}" for frequency in example.frequencies)
    result = analyse(netlist, [".tol r* c* l* 1%",
                               f".faultsim {example.output} {sweep} bias=frozen"],
                     tmp_path, host, example.init)
    bands = Bands(result["good"]["bands"], [example.output])
    # A process for each frequency: a circuit's second operating point is not quite its first.
    y = np.hstack([reference.responses([netlist], [example.output], [frequency], tmp_path / "plain",
                                       host, options="", init=example.init)[0]
                   for frequency in example.frequencies])

    np.testing.assert_allclose(bands.nominal(), y, rtol=1e-9)
    assert np.isfinite([bands[edge] for edge in ("mag_hi", "phase_lo", "phase_hi")]).all()
    assert (bands["mag_lo"] < abs(y)).all() and (abs(y) < bands["mag_hi"]).all()
    assert "detected" in {fault["verdict"] for fault in result["faults"]}
