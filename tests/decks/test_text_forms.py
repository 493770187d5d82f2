"""How a deck was saved, and the user's locale, change no result."""

import subprocess

import pytest

from harness.hosts import DECK_NAME, execute
from harness.results import read_json

# The cards come first and last, where a file's odd beginning or end can touch them.
INCLUDED = """.tol r* 1.5%
r1 in out 1.5k
c1 out 0 0.1u
.fault r1 c1 open
+ +12.5% weight=2.5
"""
DECK = """Low-pass
.tol c1 {spread} ; absolute
.param spread=2.5n
vin in 0 dc 0.5 ac 1
.include parts
.testlimit vdb(out) min=-1.5 max=0.5 to=0.2k
.faultsim v(out) op ac list 100.5 1.5k json=result.json csv=result.csv
.end
"""
BOM = "\ufeff"


def upper_case(text):
    """File names keep their case."""
    text = text.upper()
    for name in ("parts", "result.json", "result.csv"):
        text = text.replace(name.upper(), name)
    return text


FORMS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "upper-case": upper_case,
    # ngspice itself refuses one in an included file.
    "byte-order-mark": lambda text: BOM + text if text == DECK else text,
    "no-final-newline": lambda text: text.rstrip("\n"),
    "card-at-the-very-end": lambda text: text.removesuffix("\n.end\n"),
}


def results(host, plugin, folder, form=str, **variables):
    host.prepare(folder, form(DECK), plugin)
    (folder / "parts").write_text(form(INCLUDED), encoding="utf-8")
    run = execute(host.batch_command(), folder, {**host.environment(folder), **variables},
                  f"source {DECK_NAME}\n" if host.is_library else "").check()
    assert (folder / "result.json").exists(), run
    document = read_json(folder / "result.json")
    assert len(document["faults"]) == 4 and len(document["parts"]) == 2
    del document["title"]
    return document, (folder / "result.csv").read_bytes()


@pytest.mark.parametrize("form", FORMS)
def test_form_changes_nothing(host, plugin, tmp_path, form):
    assert (results(host, plugin, tmp_path / "saved", FORMS[form])
            == results(host, plugin, tmp_path / "plain"))


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    """The environment of a locale with decimal commas, which need not be installed."""
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de_DE"], check=True)
    variables = {"LOCPATH": str(folder), "LC_ALL": "de_DE"}
    assert execute(["/usr/bin/locale", "decimal_point"], folder, variables).stdout == ",\n"
    return variables


def test_locale_changes_nothing(host, plugin, german, tmp_path):
    assert (results(host, plugin, tmp_path / "german", **german)
            == results(host, plugin, tmp_path / "plain"))
