"""The tutorial's commands, run in its order, print what it quotes."""

import re
import shutil

from harness import paths
from harness.hosts import execute

PAGE = (paths.SOURCE / "docs/tutorial.md").read_text()
FOLDER = paths.DECKS / "tutorial"


def blocks(language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", PAGE)


def test_quotes_its_files_as_they_are():
    files = [path.read_text() for path in FOLDER.iterdir()]
    quoted = blocks("spice") + blocks("csv")
    assert quoted
    assert [block for block in quoted if not any(block in text for text in files)] == []


def test_commands_print_what_it_quotes(program, tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    environment = {**program.environment(tmp_path), "NGFAULT_NGSPICE": str(program.binary)}
    decks = set()
    for block in blocks("console"):
        command, printed = block.split("\n", 1)
        arguments = command.removeprefix("$ ngfault ").split()
        run = execute([paths.WRAPPER, *arguments], tmp_path, environment).check()
        assert printed.removesuffix("...\n") in run.stdout, run
        assert "warning" not in run.output.lower(), run
        decks.add(arguments[-1])
    assert decks == {path.name for path in FOLDER.glob("*.cir")}
