import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.command import Server

# A click may wait for a calibration just as a check may, and so for the kernels to compile.
PATIENCE_MS = 180_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def browser():
    if not (chromium := shutil.which("chromium")):
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)(
            "needs chromium on PATH"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def server(browser, tmp_path):
    with Server(tmp_path) as server:
        yield server


@pytest.fixture
def tab(browser, server):
    """A tab on the home page. A script error, or a request to another host, fails the test."""
    tab, faults = browser.new_page(base_url=server.url), []
    tab.set_default_timeout(PATIENCE_MS)
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on("console", lambda m: m.type == "error" and "422" not in m.text and faults.append(m.text))
    tab.on("request", lambda r: r.url.startswith(server.url) or faults.append(r.url))
    # Playwright takes a moment to start catching file dialogs, and a key press can beat it.
    tab.on("filechooser", lambda _: None)
    tab.goto("/")
    yield tab
    tab.close()
    assert faults == []
