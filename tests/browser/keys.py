"""Working a page with the keyboard alone, and checking it with axe."""

from axe_playwright_python.sync_playwright import Axe

from tests.browser.loading import loaded

_AXE = Axe()
# Breaking the rule on regions is never serious, and it is slow to check.
_OPTIONS = {"resultTypes": ["violations"], "rules": {"region": {"enabled": False}}}
_FAR = 300


def serious_faults(tab):
    tab.wait_for_load_state()
    found = _AXE.run(tab, options=_OPTIONS).response["violations"]
    return [
        (tab.url, each["id"], each["nodes"][0]["html"][:150])
        for each in found
        if each["impact"] in ("serious", "critical")
    ]


class Keys:
    """`steps` counts what would have been clicks with a mouse."""

    def __init__(self, tab, within=None):
        self.tab, self.within, self.steps = tab, within or tab, 0

    def _reach(self, target):
        self.steps += 1
        element = loaded(target).element_handle()
        for _ in range(_FAR):
            if element.evaluate("it => it === document.activeElement"):
                return
            self.tab.keyboard.press("Tab")
        raise AssertionError(f"Tab never reaches {target}")

    def press(self, role, name):
        self._reach(self.within.get_by_role(role, name=name).first)
        self.tab.keyboard.press("Enter")

    def type(self, label, text):
        """In a list, typing picks the choice that starts that way. A tab moves on a field."""
        self._reach(self.within.get_by_label(label).first)
        for at, part in enumerate(text.split("\t")):
            if at:
                self.tab.keyboard.press("Tab")
            self.tab.keyboard.type(part)

    def choose_file(self, label, name, content):
        self._reach(self.within.get_by_label(label))
        with self.tab.expect_file_chooser() as chooser:
            self.tab.keyboard.press("Space")
        chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content.encode()})
