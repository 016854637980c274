"""Machine code on disk, which is never stale and which parallel jobs can share.

Numba watches only a kernel's own file, and would go on running an old copy of a function that it
calls in another. So each folder here is named after a digest of all the code that a module can
reach. That also lets every install of the same code use the same folder.
"""

import gc
import logging
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from numba.core.compiler_lock import global_compiler_lock

from macrobeliefs.numerics.linking import packed, unpacked
from macrobeliefs.storage.fingerprint import code_digest
from macrobeliefs.storage.locks import locked

log = logging.getLogger(__name__)

NOTICE = (
    "Compiling the solvers and filters for this machine, which takes 10 to 30 seconds for each "
    "kind of expectations. This happens once: the result is kept, and serves every model."
)
_UNUSED_SECONDS = 14 * 24 * 3600


def keep_on_disk(kernel: Any) -> None:
    """Give a numba dispatcher the cache. One process compiles it, while the others wait for it."""
    compile_, name = kernel.compile, f"{kernel.py_func.__name__}.lock"

    def compile_alone(signature: Any) -> Any:
        # Locks are taken from caller to callee, so no two processes wait for each other.
        with global_compiler_lock, _without_garbage_collection():
            if (folder := _folder(kernel.py_func.__module__)) is None:
                return compile_(signature)
            if not isinstance(kernel._cache, _Cache):
                kernel._cache = _Cache(kernel)
            with locked(folder / name):
                return compile_(signature)

    kernel.compile = compile_alone


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """The compiler makes millions of objects, and searching them for cycles takes seconds."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@cache
def announce_compiling() -> None:
    """Say so once. Where nobody has set up logging, as in a notebook, only a warning is shown."""
    log.log(logging.INFO if log.hasHandlers() else logging.WARNING, NOTICE)


class _Locator(caching._CacheLocator):
    def __init__(self, function: Any, file: str) -> None:
        self._function, self._py_file = function, file

    @classmethod
    def from_function(cls, function: Any, file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(_folder(self._function.__module__))

    def get_source_stamp(self) -> str:
        return code_digest(self._function.__module__)

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)


class _Cache(caching.FunctionCache):
    class _impl_class(caching.CompileResultCacheImpl):
        _locator_classes = [_Locator]

        def reduce(self, compiled: Any) -> Any:
            return packed(compiled)

        def rebuild(self, context: Any, stored: Any) -> Any:
            return unpacked(context, *stored)

    def __init__(self, kernel: Any) -> None:
        super().__init__(kernel.py_func)
        self._caller = type(kernel).__name__

    def _index_key(self, signature: Any, generator: Any) -> Any:
        return super()._index_key(signature, generator), self._caller

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            compiled = super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file may raise anything
            log.warning("compiling again, since a file in %s is damaged", self.cache_path)
            with suppress(OSError):
                self.flush()
            return None
        if compiled is None:
            announce_compiling()
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:
            log.warning("%s cannot be written: %s", self.cache_path, error.strerror)


@cache
def _folder(module: str) -> Path | None:
    """None if it cannot be written, and each process must then compile for itself."""
    home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or home) / "macrobeliefs" / module
    # Two versions of numba would each discard what the other has stored.
    folder = root / f"{code_digest(module)}-{numba.__version__}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        folder.touch()
    except OSError:
        _warn_of(root.parent)
        return None
    for other in root.iterdir():
        with suppress(OSError):
            if time.time() - other.stat().st_mtime > _UNUSED_SECONDS:
                shutil.rmtree(other)
    return folder


@cache
def _warn_of(root: Path) -> None:
    log.warning("%s cannot be written, so every job compiles. Set NUMBA_CACHE_DIR.", root)
