"""Locks between processes. The cache of kernels imports this, so an edit here recompiles them."""

from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from filelock import FileLock


def locked(path: Path, wait: bool = True) -> AbstractContextManager[Any]:
    """A lock that ends with its process, however that ends. Raises TimeoutError if not `wait`."""
    return FileLock(path, is_singleton=True).acquire(timeout=-1 if wait else 0)
