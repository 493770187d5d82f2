"""What ngspice needs in order to load a plugin that was built with NGFAULT_SANITIZE=address."""

from pathlib import Path

from harness import paths

_PRELOAD = paths.BUILD / "preload"
ACTIVE = _PRELOAD.exists()

# Reports go to files, since the forked copies of ngspice print nothing and may fail unnoticed.
_options: dict[str, str] = {}


def report_into(folder: Path) -> None:
    if not ACTIVE:
        return
    log = f"log_path='{folder}/report'"
    # ngspice leaks. Where it crashes in a forked copy, the plugin must see the signal.
    _options.update(
        LD_PRELOAD=":".join(_PRELOAD.read_text().split()),
        ASAN_OPTIONS=f"{log}:detect_leaks=0:handle_segv=0:allocator_may_return_null=1",
        UBSAN_OPTIONS=f"{log}:print_stacktrace=1")


def environment() -> dict[str, str]:
    return dict(_options)


def take_reports(folder: Path) -> str:
    reports = ""
    for report in folder.glob("report.*"):
        reports += report.read_text(errors="replace")
        report.unlink()
    return reports
