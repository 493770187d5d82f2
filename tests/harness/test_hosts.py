"""The harness runs the hosts that it names, and reads their results in full."""

import math

import pytest

from harness.rawfile import read_plots

DECK = """RC low-pass
vin in 0 dc 0 ac 1
r1 in out 1k
c1 out 0 1u
.end
"""


def test_host_has_the_version_that_it_claims(host, tmp_path):
    assert f"ngspice-{host.version}" in host.session(["version"], tmp_path).check().stdout


def test_host_reads_the_init_lines(host, tmp_path):
    run = host.session(["echo got $answer"], tmp_path, init="set answer=42")
    assert "got 42" in run.stdout


def test_rawfile_keeps_full_precision(host, tmp_path):
    host.session(["ac lin 1 1k 1k", "write out.raw v(out)"], tmp_path, deck=DECK).check()
    [plot] = read_plots(tmp_path / "out.raw")
    assert plot["v(out)"][0] == pytest.approx(1 / (1 + 2j * math.pi), rel=1e-14)
