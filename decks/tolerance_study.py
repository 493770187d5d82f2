#!/usr/bin/env python3
"""Drives libngspice from Python: how does fault coverage fall as the capacitors get cheaper?

Usage: tolerance_study.py /path/to/ngfault.cm [/path/to/libngspice.so]
"""

import argparse
import ctypes
import json
import sys
import tempfile
from ctypes import c_bool, c_char_p, c_int, c_void_p
from pathlib import Path

CIRCUIT = """RC low-pass filter
vin in 0 dc 0 ac 1
r1 in out 1k
c1 out 0 100n
.end"""

SendChar = ctypes.CFUNCTYPE(c_int, c_char_p, c_int, c_void_p)
ControlledExit = ctypes.CFUNCTYPE(c_int, c_int, c_bool, c_bool, c_int, c_void_p)


class Ngspice:
    def __init__(self, library: str) -> None:
        self._library = ctypes.CDLL(library)
        self._errors: list[str] = []
        # The library keeps only the addresses, so the callbacks must live as long as it does.
        self._callbacks = SendChar(self._on_text), ControlledExit(self._on_exit)
        self._library.ngSpice_Init(self._callbacks[0], None, self._callbacks[1],
                                   None, None, None, None)

    def load(self, deck: str) -> None:
        """Lines given this way cannot hold the plugin's cards: use its commands."""
        lines = deck.encode().splitlines()
        self._library.ngSpice_Circ((c_char_p * (len(lines) + 1))(*lines, None))
        self._raise_errors()

    def command(self, text: str) -> None:
        self._library.ngSpice_Command(ctypes.create_string_buffer(text.encode()))
        self._raise_errors()

    def _raise_errors(self) -> None:
        """A failed command shows in what ngspice prints, not in what it returns."""
        errors, self._errors = self._errors, []
        if errors:
            raise RuntimeError("\n".join(errors))

    def _on_text(self, text: bytes, _instance: int, _user: int) -> int:
        stream, _, line = text.decode(errors="replace").partition(" ")
        if stream == "stderr" and "error" in line.lower():
            self._errors.append(line)
        return 0

    def _on_exit(self, status: int, _unload: bool, _quit: bool, _instance: int, _user: int) -> int:
        self._errors.append(f"ngspice stopped with status {status}")
        return 0


def coverage(ngspice: Ngspice) -> float:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "faults.json"
        ngspice.command(f'faultsim v(out) ac dec 5 100 10k quiet json="{result}"')
        ngspice.command("destroy all")  # Each analysis leaves a plot, which takes memory.
        return float(json.loads(result.read_text())["coverage"]["lo"])


def main() -> None:
    parser = argparse.ArgumentParser(description="Fault coverage against capacitor tolerance.")
    parser.add_argument("plugin", type=Path)
    parser.add_argument("library", nargs="?", default="libngspice.so.0")
    arguments = parser.parse_args()

    ngspice = Ngspice(arguments.library)
    ngspice.command(f"codemodel '{arguments.plugin.resolve()}'")
    ngspice.load(CIRCUIT)
    ngspice.command("tol r1 1%")
    ngspice.command("fault r1 c1 open short +20% -50%")
    for percent in (1, 10, 40):
        ngspice.command(f"tol c1 {percent}%")  # The last one wins.
        print(f"c1 within {percent}%: coverage {coverage(ngspice):.0%}")


if __name__ == "__main__":
    try:
        main()
    except (OSError, RuntimeError) as error:
        sys.exit(str(error))
