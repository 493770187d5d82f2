"""Reads ngspice's binary rawfiles, which keep every bit of a result."""

from pathlib import Path

import numpy as np
import numpy.typing as npt

Plot = dict[str, npt.NDArray[np.complex128]]


def read_plots(path: Path) -> list[Plot]:
    """The plots of a file in order, each as its vectors by name. Real vectors come as complex."""
    data = path.read_bytes()
    plots = []
    start = 0
    while start < len(data):
        end = data.index(b"Binary:\n", start)
        header, _, variables = data[start:end].decode(errors="replace").partition("\nVariables:\n")
        fields = dict(line.split(":", 1) for line in header.splitlines() if ":" in line)
        names = [line.split()[1] for line in variables.splitlines()]
        points = int(fields["No. Points"])
        kind = np.dtype(np.complex128 if "complex" in fields["Flags"] else np.float64)
        start = end + len(b"Binary:\n")
        table = np.frombuffer(data, kind, points * len(names), start)
        start += table.nbytes
        plots.append(dict(zip(names, table.astype(np.complex128).reshape(points, len(names)).T)))
    return plots
