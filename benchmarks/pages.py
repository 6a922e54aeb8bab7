"""How quick it feels. Run as `python -m benchmarks.pages`, with chromium on the PATH.

Times are given with their ratio to a baseline from the same run: `/healthz` for pages, and an
empty Python for the commands.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.report import Scorecard, fastest
from tests.command import HINDSIGHT, Server, eventually

ESTATE = ("", "/records", "/herd", "/plans", "/plans/1", "/find", "/compare", "/plans/1/weigh")
MORE = ("/yield", "/habitat", "/surveys", "/settings", "/history")
EXPLORE = ("", "/norway", "/logistic", "/park", "/seal")
PAGES = ["/", *(f"/estates/1{p}" for p in ESTATE + MORE), *(f"/explore{p}" for p in EXPLORE)]
FIRST_VIEWS = [f"/estates/1{p}" for p in ("", "/herd", "/plans")]
MOVE = """(value) => new Promise((done) => {
  const slider = document.querySelector("[type=range]"), began = performance.now();
  new MutationObserver((_, watcher) => {
    watcher.disconnect();
    requestAnimationFrame(() => done(performance.now() - began));
  }).observe(document.getElementById("herd-chart"), {childList: true});
  slider.value = value;
  slider.dispatchEvent(new Event("input", {bubbles: true}));
})"""


def timed(work):
    began = time.perf_counter()
    result = work()
    return 1000 * (time.perf_counter() - began), result


def first_and_later(server, path):
    """A page that shows progress is timed from when it has its answer."""

    def finished():
        took, reply = timed(lambda: server.http.get(path).raise_for_status())
        return "<progress" not in reply.text and took

    return eventually(finished), median(finished() for _ in range(9))


def slider(server):
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        tab.goto(f"{server.url}/estates/1/plans")
        return [tab.evaluate(MOVE, value) for value in range(300, 600, 10)]


def main():
    card, quiet = Scorecard(), {"stderr": subprocess.DEVNULL}
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # A user's second start has its bytecode.
    python = fastest(lambda: subprocess.run([sys.executable, "-c", ""], check=True))
    helped = fastest(lambda: subprocess.run([HINDSIGHT, "--help"], check=True, capture_output=True))
    card.add(f"hindsight --help, s ({helped / python:.0f} × Python)", helped, high=0.5)
    with tempfile.TemporaryDirectory() as data, Server(data, **quiet) as server:
        server.http.post("/api/v1/demo")
        plan = {"years": 30, "cull": [{"of": "all", "rate": 0.15}]}
        server.http.post("/api/v1/estates/1/scenarios", json=plan)
        server.http.get("/api/v1/estates/1/scenarios/1/projection")
        server.kill()
        started = timed(server.start)[0] / 1000
        card.add(f"A second start, s ({started / python:.0f} × Python)", started, high=5)

        time.sleep(5)  # The kernels load in the background.
        server.http.put(
            "/api/v1/estates/1/culls/1994", json={"stags": 600, "hinds": 900, "calves": 400}
        )
        time.sleep(5)  # It is fitted, and its advice is found.
        baseline = first_and_later(server, "/healthz")[1]
        for path in PAGES:
            first, later = first_and_later(server, path)
            what = f"{path}, ms ({later / baseline:.0f} × /healthz; {first:.0f} at first)"
            card.add(what, later, high=100, form=".0f")
            if path in FIRST_VIEWS:
                card.add("  first view, × /healthz", first / baseline, high=35, form=".0f")
        moves = slider(server)
        what = f"Slider to chart, ms ({median(moves) / baseline:.0f} ×; slowest {max(moves):.0f})"
        card.add(what, median(moves), high=100, form=".0f")
    card.close()


if __name__ == "__main__":
    main()
