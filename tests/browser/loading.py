"""Waiting for a page. Playwright finds an element as soon as it is parsed, which is too soon.

The stylesheet and the deferred scripts come later. Until they do, the page reads differently, a
paste or a slider does nothing, and stopping the server makes them fail.
"""

from playwright.sync_api import expect

# htmx starts on a timer that its script sets, and so before any that is set after loading.
_LOADED = """async () => {
  if (document.readyState !== "complete")
    await new Promise((done) => addEventListener("load", done));
  await new Promise((done) => setTimeout(done));
}"""


def loaded(target):
    """`target`, once its page has loaded. It must not also match on the page before."""
    expect(target).to_be_visible()
    target.page.evaluate(_LOADED)
    return target


def restart(server, tab):
    """Kill the server and come back to the same page. A tab left open might be fetching."""
    address = tab.url
    tab.goto("about:blank")
    server.kill()
    server.start()
    tab.goto(address)


def slow_down(tab, milliseconds):
    """Delay every reply, so that a step that does not wait for its page fails on any machine."""
    network = tab.context.new_cdp_session(tab)
    network.send("Network.enable")
    unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.emulateNetworkConditions", unlimited | {"latency": milliseconds})
