"""A mistake gets one message that names its card, line and cause, and leaves no file behind."""

import re
from dataclasses import dataclass

import pytest

from harness.hosts import DECK_NAME

CIRCUIT = "vin in 0 dc 0 ac 1\nr1 in out 1k\nc1 out 0 1u"
ANALYSIS = ".faultsim v(out) ac dec 2 10 1k json=out.json csv=out.csv"


@dataclass(frozen=True)
class Mistake:
    name: str
    card: str  # The one to blame. A declaration is followed by a sound analysis.
    cause: str  # A regular expression.
    circuit: str = CIRCUIT

    def __str__(self):
        return self.name

    def deck(self):
        rest = ANALYSIS if self.card.startswith((".tol ", ".fault ")) else "* nothing more"
        return f"Mistake\n{self.circuit}\n{self.card}\n{rest}\n.end\n"

    def assert_reported(self, run):
        messages = [line for line in run.output.splitlines() if re.search(r"(?i)\berror\b", line)]
        assert len(messages) == 1, run
        line = self.deck().splitlines().index(self.card) + 1
        assert re.search(rf"{DECK_NAME}\D+{line}\b", messages[0]), run
        assert self.card.split()[0] in messages[0], run
        assert re.search(self.cause, messages[0], re.IGNORECASE), run
        assert {path.name for path in run.folder.iterdir()} == {DECK_NAME, ".spiceinit"}


MISTAKES = [
    Mistake("unknown-part", ".tol r11 1%", r"r11.*\br1\b"),
    Mistake("unknown-faulty-part", ".fault c2 open", r"c2.*\bc1\b"),
    Mistake("nothing-matches", ".tol l* 1%", r"l\*"),
    Mistake("unknown-node", ANALYSIS.replace("v(out)", "v(outt)"), r"outt.*\bout\b"),
    Mistake("node-pattern", ANALYSIS.replace("v(out)", "v(*)"), "pattern.*testpoints"),
    Mistake("split-list", ".sensitivity v(out) op parts=r1 c1", "c1.*quote a list"),
    Mistake("unknown-bridge-node", ".fault bridge in nowhere", "nowhere"),
    Mistake("unknown-option", f"{ANALYSIS} treads=2", "treads"),
    Mistake("unknown-method", f"{ANALYSIS} method=guess", "guess"),
    Mistake("malformed-tolerance", ".tol r1 1.2.3%", r"1\.2\.3"),
    Mistake("malformed-frequency", ANALYSIS.replace("1k", "1..k"), r"1\.\.k"),
    Mistake("malformed-option", f"{ANALYSIS} floor=tiny", "tiny"),
    Mistake("no-sweep", ".worstcase v(out) json=out.json", "sweep"),
    Mistake("whole-tolerance", ".tol r1 100%", "100%"),
    Mistake("whole-tolerance-with-lot", ".tol r1 60% lot=50%", "100%|zero"),
    Mistake("whole-absolute-tolerance", ".tol r1 1k", "100%|zero"),
    Mistake("no-ac-source", ANALYSIS, "AC source", CIRCUIT.replace(" ac 1", "")),
    Mistake("singular-circuit", ANALYSIS, "singular|operating point",
            f"{CIRCUIT}\nv2 in 0 dc 1\n.options noopac"),
    Mistake("singular-at-one-frequency", ".worstcase v(out) ac list 1 0.15915494309189535 json=o",
            "singular", "iin 0 out dc 0 ac 1\nl1 out 0 1\nc1 out 0 1"),
    Mistake("unwritable-json", ANALYSIS.replace("out.json", "absent/out.json"), "absent/out.json"),
    Mistake("unwritable-csv", ANALYSIS.replace("out.csv", "absent/out.csv"), "absent/out.csv"),
]


@pytest.mark.parametrize("mistake", MISTAKES, ids=str)
def test_batch_run_fails_with_one_message(program, plugin, tmp_path, mistake):
    run = program.run(mistake.deck(), tmp_path, plugin)
    assert run.status == 1, run
    mistake.assert_reported(run)


@pytest.mark.parametrize("mistake", MISTAKES, ids=str)
def test_library_reports_once_and_lives_on(library, plugin, tmp_path, mistake):
    run = library.session(["echo still here"], tmp_path, plugin, deck=mistake.deck()).check()
    assert "still here" in run.stdout
    mistake.assert_reported(run)


def test_failed_run_keeps_the_previous_file(program, plugin, tmp_path):
    (tmp_path / "out.json").write_text("previous")
    deck = f"Mistake\n{CIRCUIT.replace(' ac 1', '')}\n{ANALYSIS}\n.end\n"
    assert program.run(deck, tmp_path, plugin).status == 1
    assert (tmp_path / "out.json").read_text() == "previous"


def test_at_the_prompt_an_error_ends_only_its_command(host, plugin, tmp_path):
    run = host.session(["tol r1 1%", "worstcase v(nowhere) ac list 1k json=bad.json",
                        "worstcase v(out) ac list 1k json=good.json"],
                       tmp_path, plugin, deck=f"Sound\n{CIRCUIT}\n.end\n").check()
    assert "nowhere" in run.stderr
    assert [path.name for path in tmp_path.glob("*.json")] == ["good.json"]
