import os
import subprocess
import sys

import pytest

from tests.command import HINDSIGHT
from tests.surveys.made_up import survey_csv


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a file name")
def test_a_files_name_cannot_stop_a_command_or_steer_the_terminal(tmp_path):
    (file := tmp_path / os.fsdecode(b"a\xff\x07.csv")).write_text(survey_csv(transects=3))
    done = subprocess.run(
        [HINDSIGHT, "transect", file, "--key", "half-normal"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
    )
    assert done.returncode == 0, done.stderr[-500:]
    assert "a\ufffd\ufffd.csv" in done.stdout.decode()
