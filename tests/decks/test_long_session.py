"""Many analyses in one libngspice process: no circuit sees another's cards, and none stays."""

import re

from harness.effort import EFFORT

CIRCUIT = "Low-pass\nvin in 0 dc 0 ac 1\nr1 in out 1k\nc1 out 0 1u\n"
DECKS = {"cards.cir": ".tol r1 1%\n.fault r1 open\n", "bare.cir": ""}
ANALYSIS = ["faultsim v(out) ac dec 25 10 100k json=result.json", "destroy all"]
# Commands, and the numbers of toleranced parts and of faults that an analysis must then see.
STEPS = [
    (["source cards.cir"], (1, 1)),
    (["tol c1 5%", "fault c1 open short", "reset"], (2, 3)),
    (["source bare.cir"], (0, 4)),
    (["remcirc"], (2, 3)),
    (["remcirc", "source bare.cir"], (0, 4)),
]
ROUNDS = 20 * EFFORT  # 1,000 analyses at an effort of 10.
# ngspice itself loses about a kilobyte with each deck, and the plugin keeps the text of each card
# that it has read. The vectors of one of these results take more than 16 kB.
MOST_BYTES_PER_ANALYSIS = 3000


def test_keeps_neither_declarations_nor_results(library, plugin, tmp_path):
    for name, cards in DECKS.items():
        (tmp_path / name).write_text(f"{CIRCUIT}{cards}.end\n")
    one_round = [line for commands, _ in STEPS for line in commands + ANALYSIS]
    run = library.session((one_round + ["remcirc", "heap"]) * ROUNDS, tmp_path, plugin).check()
    assert "error" not in run.stderr.lower(), run

    seen = re.findall(r"(?s)(\d+|no) toleranced part.*?(\d+) faults?:", run.stdout)
    assert ([(int(parts.replace("no", "0")), int(faults)) for parts, faults in seen]
            == [counts for _, counts in STEPS] * ROUNDS)

    heap = [int(size) for size in re.findall(r"(?m)^heap (\d+)", run.stdout)]
    assert len(heap) == ROUNDS
    warm = heap[ROUNDS // 4:]
    assert (warm[-1] - warm[0]) / ((len(warm) - 1) * len(STEPS)) < MOST_BYTES_PER_ANALYSIS
