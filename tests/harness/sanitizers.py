"""What ngspice needs in order to load a plugin that was built with NGFAULT_SANITIZE=address."""

import re
import subprocess
from pathlib import Path

from harness import paths

_PRELOAD = paths.BUILD / "preload"
ACTIVE = _PRELOAD.exists()

# ngspice leaks, and where it crashes in a forked copy the plugin must see the signal. It also makes
# bad calls of the C library, which must not end the run; the plugin's own code always stops.
_OPTIONS = "detect_leaks=0:handle_segv=0:allocator_may_return_null=1:halt_on_error=0"
_environment: dict[str, str] = {}


def report_into(folder: Path) -> None:
    """Into files, since the forked copies of ngspice print nothing and may fail unnoticed."""
    if ACTIVE:
        log = f"log_path='{folder}/report'"
        _environment.update(LD_PRELOAD=":".join(_PRELOAD.read_text().split()),
                            ASAN_OPTIONS=f"{log}:{_OPTIONS}",
                            UBSAN_OPTIONS=f"{log}:print_stacktrace=1")


def environment() -> dict[str, str]:
    return dict(_environment)


def counting_environment() -> dict[str, str]:
    """In any build: the sanitizer's allocator, which unlike the C library's counts each byte."""
    if ACTIVE:
        return environment()
    libraries = [subprocess.check_output(["g++", f"-print-file-name={name}"], text=True).strip()
                 for name in ("libasan.so", "libstdc++.so")]
    for_speed = "quarantine_size_mb=0:malloc_context_size=0:poison_heap=0"
    return {"LD_PRELOAD": ":".join(libraries), "ASAN_OPTIONS": f"{_OPTIONS}:{for_speed}"}


def is_of_ngspice_alone(report: str) -> bool:
    """A bad call of the C library, where no stack of the report has a frame of the plugin."""
    return bool(re.search(r"#0 .*(__interceptor_|libclang_rt)", report)
                and not re.search(rf"\.cm\+|{re.escape(str(paths.SOURCE))}\S*\.(cpp|h):", report))


def take_reports(folder: Path) -> str:
    reports = []
    for file in folder.glob("report.*"):
        reports += re.split(r"(?m)^={20,}\n", file.read_text(errors="replace"))
        file.unlink()
    return "".join(report for report in reports if not is_of_ngspice_alone(report))
