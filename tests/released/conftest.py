import gzip
import json
from functools import cached_property
from pathlib import Path

import pytest


class Release:
    """What `make pin` kept of one release."""

    def __init__(self, folder):
        self.folder = folder

    def unpacked(self, name):
        return gzip.decompress((self.folder / f"{name}.gz").read_bytes())

    @cached_property
    def replies(self):
        return json.loads(self.unpacked("replies.json"))

    @cached_property
    def offered(self):
        return json.loads(self.unpacked("surface.json"))


FOLDERS = sorted(f for f in Path(__file__).parent.iterdir() if f.is_dir() and f.name[0].isalnum())
assert FOLDERS, "no release is pinned"


@pytest.fixture(scope="session", params=FOLDERS, ids=lambda folder: folder.name)
def release(request):
    return Release(request.param)
