"""Runs the glue's test module (test_module.cpp) in a host, and reads what it prints and writes."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from harness import paths
from harness.hosts import Host, Run

MODULE = paths.BUILD / "tests/ngspice-glue/glue_test_module.cm"


class Captured:
    """A circuit as the `capture` command wrote it."""

    def __init__(self, data: dict[str, Any]):
        self.data = data
        self.names = [name for name, _ in self.data["unknowns"]]
        self.devices = {device["name"]: device for device in self.data["devices"]}

    def named(self, unknowns: list[int]) -> list[str]:
        return ["0" if unknown < 0 else self.names[unknown] for unknown in unknowns]

    def solve(self, index: int) -> dict[str, complex]:
        """Sums the devices' shares at one frequency, and solves with NumPy."""
        s = 2j * np.pi * self.data["frequencies"][index]
        a = np.zeros((len(self.names),) * 2, complex)
        b = np.zeros(len(self.names), complex)
        for device in self.data["devices"]:
            for row, column, g, c in device["stamp"]:
                a[row, column] += g + s * c
            for row, column, values in device["sampled"]:
                a[row, column] += complex(*values[index])
            for row, value in device["drives"]:
                b[row] += complex(*value)
        return dict(zip(self.names, np.linalg.solve(a, b)))


@dataclass(frozen=True)
class Glue:
    host: Host
    folder: Path
    module: Path = MODULE

    # Three lines, so that a deck's own lines start at 5.
    CIRCUIT = "vin in 0 dc 2 ac 1\nr1 in out 1k\nr2 out 0 3k\n"

    def deck(self, lines: str) -> str:
        return f"Divider\n{self.CIRCUIT}{lines}\n.end\n"

    def run(self, deck: str, init: str = "") -> Run:
        return self.host.run(deck, self.folder, self.module, init)

    def session(self, commands: list[str], deck: str | None = None, init: str = "") -> Run:
        return self.host.session(commands, self.folder, self.module, init, deck).check()

    def capture(self, netlist: str, frequencies: str = "1e3", init: str = "") -> Captured:
        run = self.run(f"Title\n{netlist}\n.capture c.json {frequencies}\n.end\n", init).check()
        assert self.errors(run) == []
        return self.captured("c.json")

    def captured(self, name: str) -> Captured:
        return Captured(json.loads((self.folder / name).read_text()))

    def jobs(self, netlist: str, commands: tuple[str, ...] = (), **request: Any) -> dict[str, Any]:
        """What the `runjobs` command answers. Each solved circuit in it is a Captured."""
        defaults = {"frequencies": [1e3, 1e7], "parameters": [], "taps": [], "jobs": [],
                    "seconds": 60}
        (self.folder / "request.json").write_text(json.dumps(defaults | request))
        run = self.host.session([*commands, "runjobs"], self.folder, self.module, "",
                                f"Title\n{netlist}\n.end\n")
        assert (self.folder / "answer.json").exists(), run
        answer: dict[str, Any] = json.loads(
            (self.folder / "answer.json").read_text(),
            object_hook=lambda data: Captured(data) if "unknowns" in data else data)
        (self.folder / "answer.json").unlink()
        assert answer["tidy"], "a process or a descriptor was left behind"
        return answer

    def failure(self, deck: str) -> str:
        """The one error message of a run that must fail, and must not crash."""
        run = self.run(deck)
        assert run.status == (0 if self.host.is_library else 1), run
        assert "no simulations run" not in run.output
        [message] = self.errors(run)
        return message

    @staticmethod
    def errors(run: Run) -> list[str]:
        return Glue.lines(run.stderr, "ngfault: error: ")

    @staticmethod
    def lines(text: str, label: str) -> list[str]:
        return [line[len(label):].rstrip() for line in text.splitlines() if line.startswith(label)]

    @staticmethod
    def reports(run: Run) -> list[dict[str, Any]]:
        """What each `cards` printed."""
        return [json.loads(line) for line in Glue.lines(run.check().stdout, "cards: ")]

    @staticmethod
    def declared(run: Run) -> list[list[str]]:
        return [[card["arguments"] for card in report["declarations"]]
                for report in Glue.reports(run)]


@pytest.fixture
def glue(host: Host, tmp_path: Path) -> Glue:
    return Glue(host, tmp_path)


@pytest.fixture
def batch(program: Host, tmp_path: Path) -> Glue:
    return Glue(program, tmp_path)


@pytest.fixture
def embedded(library: Host, tmp_path: Path) -> Glue:
    return Glue(library, tmp_path)
