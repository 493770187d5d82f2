"""Prints the figures as Markdown tables, ready for docs/benchmarks.md."""

import argparse
import os
import platform
import re
import tempfile
from pathlib import Path

from benchmarks.figures import FIGURES


def machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores"


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("figures", nargs="*", help=f"of {', '.join(FIGURES)}; by default all")
    names = parser.parse_args().figures or list(FIGURES)
    if unknown := set(names) - set(FIGURES):
        parser.error(f"unknown figure: {', '.join(sorted(unknown))}")

    print(f"Machine: {machine()}")
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            header, *rows = FIGURES[name](Path(folder))
        print(f"\n{FIGURES[name].__doc__}\n")
        for row in (header, ["---"] * len(header), *rows):
            print(f"| {' | '.join(row)} |", flush=True)


main()
