"""Compiled kernels on disk. They can always be made again, so no fault here is an error."""

import hashlib
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from platformdirs import user_cache_dir


class HealingCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, except that a damaged entry is a miss and a full disk keeps nothing."""

    def __init__(self, function: Callable[..., Any]) -> None:
        others_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _folder()
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = others_folder
        self._cache_file: Any = _Checksummed(self._cache_file)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


class _Checksummed:
    """Machine code with one wrong byte would still unpickle, and then crash the process."""

    def __init__(self, files: Any) -> None:
        self.files, self.flush = files, files.flush

    def save(self, key: Any, compiled: Any) -> None:
        content = numba.core.serialize.dumps(compiled)
        self.files.save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        digest, content = self.files.load(key) or (None, b"")
        return pickle.loads(content) if hashlib.sha256(content).digest() == digest else None


@cache
def _folder() -> str:
    """A folder named for the source of every kernel.

    numba notices a change to a kernel's own file, but not to a kernel that it calls.
    """
    sources = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    digest = hashlib.sha256(b"".join(text for text in sources if b"@kernel" in text))
    root = os.environ.get("NUMBA_CACHE_DIR") or Path(user_cache_dir("hindsight"), "kernels")
    return str(Path(root, digest.hexdigest()[:16]))
