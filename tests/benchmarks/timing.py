"""Wall-clock times of whole processes."""

import statistics
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

from harness import paths
from harness.hosts import DECK_NAME, NGSPICE_39


def batch_seconds(program: Path, deck: str, folder: Path, repeats: int) -> float:
    """The median time of `program -b deck.cir`, from its start to its exit."""
    NGSPICE_39.prepare(folder, deck)
    environment = {**NGSPICE_39.environment(folder), "NGFAULT_NGSPICE": str(NGSPICE_39.binary)}
    command: Sequence[str | Path] = [paths.require(program), "-b", DECK_NAME]
    times = []
    for _ in range(repeats):
        with open(folder / "output.txt", "wb") as output:
            start = time.perf_counter()
            subprocess.run(command, cwd=folder, env=environment, stdin=subprocess.DEVNULL,
                           stdout=output, stderr=subprocess.STDOUT, check=True)
            times.append(time.perf_counter() - start)
    return statistics.median(times)
