"""Drives a report in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

from harness.hosts import HANG_SECONDS

# Runs before the page's own scripts. `steps` acts as a user would, and returns what it saw.
DRIVER = """<script>
const problems = [];
addEventListener("error", (event) => problems.push(event.message));
addEventListener("securitypolicyviolation", (event) => problems.push(event.blockedURI));
const all = (selector) => [...document.querySelectorAll(selector)];
const one = (selector) => document.querySelector(selector);
const cellsOf = (selector) => all(`${selector} tr`).slice(1)
  .map((row) => [...row.cells].map((cell) => cell.textContent));
const press = (selector, text) =>
  all(`${selector} button`).find((each) => each.textContent === text).click();
const enter = (selector, value) => {
  one(selector).value = value;
  for (const type of ["input", "change"]) one(selector).dispatchEvent(new Event(type));
};
const mouse = (node, type, across) => {
  const box = node.getBoundingClientRect();
  node.dispatchEvent(new MouseEvent(type, {
    bubbles: true, view: window, clientX: box.left + across * box.width, clientY: box.top + 8 }));
};
addEventListener("load", async () => {
  let seen = null;
  try { seen = await (async () => { STEPS })(); } catch (error) { problems.push(error.stack); }
  document.body.textContent = JSON.stringify({ problems, seen });
});
</script>"""

GATHERER = """<!DOCTYPE html><meta charset="utf-8"><script>
addEventListener("load", () => {
  document.body.textContent = `[${Array.from(frames, (each) => each.document.body.textContent)}]`;
});
</script>"""


def dumped_body(page: Path) -> Any:
    """What the page's scripts leave as its body, read as JSON."""
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on the PATH; run scripts/install-packages test"
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
             "--disable-background-networking", "--disable-component-update",
             f"--user-data-dir={page.parent / 'profile'}", "--window-size=1200,900", "--dump-dom"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")
    run = subprocess.run([chromium, *flags, page.as_uri()], capture_output=True, check=True,
                         encoding="utf-8", timeout=HANG_SECONDS)
    [body] = re.findall("(?s)<body>(.*)</body>", run.stdout)
    return json.loads(html.unescape(body))


def with_driver(page: Path, steps: str) -> str:
    driver = DRIVER.replace("STEPS", steps)
    return page.read_text(encoding="utf-8").replace("</head>", driver + "</head>", 1)


def browse(folder: Path, steps: str) -> Any:
    driven = folder / "driven.html"
    driven.write_text(with_driver(folder / "report.html", steps), encoding="utf-8")
    outcome = dumped_body(driven)
    assert outcome["problems"] == []
    return outcome["seen"]


def browse_all(pages: list[Path], steps: str) -> list[Any]:
    """Each page in a frame of one browser, which takes longer to start than to show a page."""
    frames = "".join(f'<iframe width="1200" srcdoc="{html.escape(with_driver(page, steps))}">'
                     "</iframe>" for page in pages)
    driven = pages[0].with_name("frames.html")
    driven.write_text(GATHERER + frames, encoding="utf-8")
    outcomes = dumped_body(driven)
    assert [outcome["problems"] for outcome in outcomes] == [[]] * len(pages)
    return [outcome["seen"] for outcome in outcomes]
