"""Edits a netlist as an engineer would by hand, to get references that owe nothing to the plugin.

It understands only plain top-level lines: `name nodes... value [key=value...]`.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from harness import paths

PLUGIN_CARDS = ("tol", "fault", "worstcase", "faultsim")

_VALUE_COLUMN = {"r": 3, "c": 3, "l": 3, "k": 3, "f": 4, "h": 4, "e": 5, "g": 5}
_SUFFIXES = {"t": 1e12, "g": 1e9, "meg": 1e6, "k": 1e3, "": 1.0,
             "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}


def number(text: str) -> float:
    match = re.fullmatch(r"([-+]?[\d.]+(?:e[-+]?\d+)?)(meg|[tgkmunpf]?)[a-z]*", text.lower())
    if not match:
        raise ValueError(f"not a SPICE number: {text}")
    return float(match[1]) * _SUFFIXES[match[2]]


@dataclass(frozen=True)
class Netlist:
    lines: tuple[str, ...]  # The title first; no .end.

    @staticmethod
    def parse(text: str) -> "Netlist":
        """The circuit of a deck, without its .control sections and the plugin's cards."""
        text = re.sub(r"(?ims)^\s*\.control\b.*?^\s*\.endc\b", "", text)
        return Netlist(tuple(text.splitlines())).without("end", *PLUGIN_CARDS)

    @staticmethod
    def read(path: Path) -> "Netlist":
        return Netlist.parse(path.read_text(errors="surrogateescape"))

    @staticmethod
    def example(name: str) -> "Netlist":
        return Netlist.read(paths.DECKS / f"{name}.cir")

    def without(self, *cards: str) -> "Netlist":
        """Without blank lines, and without these dot cards and their continuation lines."""
        pattern = rf"(?im)^\.({'|'.join(cards)})\b.*(\n\+.*)*"
        rest = re.sub(pattern, "", "\n".join(self.lines[1:])).splitlines()
        return Netlist((self.lines[0], *(line for line in rest if line.strip())))

    def deck(self, *cards: str) -> str:
        return "\n".join((*self.lines, *cards, ".end", ""))

    def parts(self, letters: str) -> list[str]:
        """The names that start with one of `letters`."""
        return [line.split()[0] for line in self.lines[1:] if line[0] in letters]

    def value(self, part: str) -> float:
        return number(self._words(part)[_VALUE_COLUMN[part[0]]])

    def with_values(self, values: Mapping[str, float]) -> "Netlist":
        """A resistor's `ac=` moves in proportion."""
        edited = self
        for part, value in values.items():
            words = [f"ac={number(word[3:]) * value / self.value(part)!r}"
                     if word.startswith("ac=") else word for word in self._words(part)]
            words[_VALUE_COLUMN[part[0]]] = repr(float(value))
            edited = edited._with_words(part, words)
        return edited

    def opened(self, part: str, resistance: float) -> "Netlist":
        """With a resistance, which may be infinite, in series with the first terminal."""
        name, node, *rest = self._words(part)
        edited = self._with_words(part, [name, "fault_open", *rest])
        if math.isinf(resistance):
            return edited
        return Netlist((*edited.lines, f"rfault {node} fault_open {resistance!r}"))

    def shorted(self, part: str, resistance: float) -> "Netlist":
        _, a, b, *_ = self._words(part)
        return self.bridged(a, b, resistance)

    def bridged(self, a: str, b: str, resistance: float) -> "Netlist":
        line = f"rfault {a} {b} {resistance!r}" if resistance else f"vfault {a} {b} 0"
        return Netlist((*self.lines, line))

    def _index(self, part: str) -> int:
        for index in range(1, len(self.lines)):
            if self.lines[index].startswith(part + " "):
                return index
        raise KeyError(part)

    def _words(self, part: str) -> list[str]:
        return self.lines[self._index(part)].split()

    def _with_words(self, part: str, words: list[str]) -> "Netlist":
        index = self._index(part)
        return Netlist((*self.lines[:index], " ".join(words), *self.lines[index + 1:]))
