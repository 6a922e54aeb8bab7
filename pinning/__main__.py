"""`python -m pinning [COMMIT]`: pin that commit's code, whatever is checked out."""

import argparse
import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from zipfile import ZipFile

ROOT = Path(__file__).parent.parent


def git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m pinning", description=__doc__)
    parser.add_argument("commit", nargs="?", default="HEAD")
    try:
        commit = f"{parser.parse_args().commit}^{{commit}}"
        name = git("rev-parse", "--verify", "--quiet", "--short=7", commit).decode().strip()
    except subprocess.CalledProcessError:
        parser.error("there is no such commit")
    if (target := ROOT / "tests" / "released" / name).exists():
        parser.error(f"{name} is pinned already, in {target}")
    with tempfile.TemporaryDirectory() as scratch:
        code, made = Path(scratch, "code"), Path(scratch, "made")
        ZipFile(io.BytesIO(git("archive", "--format=zip", name))).extractall(code)
        shutil.copytree(ROOT / "pinning", code / "pinning", dirs_exist_ok=True)
        command = [sys.executable, "-m", "pinning.recording", str(made)]
        if subprocess.run(command, cwd=code).returncode:
            sys.exit("Nothing was pinned")
        shutil.copytree(made, target)
    print(f"Pinned {name} in {target.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
