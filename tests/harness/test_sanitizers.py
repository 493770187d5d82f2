"""Only a report of ngspice's own bad call is passed over."""

import pytest

from harness import paths, sanitizers

CALL = "    #0 0x1 in __interceptor_memcpy (libclang_rt.asan-x86_64.so+0x6b073)\n"
NGSPICE = f"    #1 0x2  ({paths.NGSPICE_46}/root/usr/bin/ngspice+0x731b25)\n"
OURS = f"    #2 0x3 in IsTitle {paths.SOURCE}/ngspice-glue/capture/calibration.cpp:115:12\n"


@pytest.mark.parametrize("report", [
    CALL + NGSPICE + OURS, CALL + "    #1 0x2  (ngfault.cm+0x15)\n", "a.cpp:1: runtime error\n"])
def test_any_other_report_counts(tmp_path, report):
    rule = "=" * 65 + "\n"
    (tmp_path / "report.7").write_text(rule + CALL + NGSPICE + rule + report)
    assert sanitizers.take_reports(tmp_path) == report
    assert sanitizers.take_reports(tmp_path) == ""
