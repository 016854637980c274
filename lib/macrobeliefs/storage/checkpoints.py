"""Loops that go on after a kill, and end with the very numbers of an unbroken run.

A job runs inside `checkpointing`. Each `repeat` or `collect` in it stores its state and the
generator's from time to time. When the job is started again, finished loops return at once and the
broken one goes on. The code between loops simply runs again, so it must be cheap. A loop inside
another's step is not stored, and outside `checkpointing` none is. A state holds data alone, of the
kinds that `encoding` lists.
"""

import hashlib
import json
import logging
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.storage.encoding import array_bytes, decode, encode
from macrobeliefs.storage.files import write_bytes

log = logging.getLogger(__name__)

State = TypeVar("State")
Item = TypeVar("Item")

_FORMAT = 2
_SECONDS = "MACROBELIEFS_CHECKPOINT_SECONDS"
_USUAL_SECONDS = "30"


class Block:
    """An array that will not change. A checkpoint writes it once, and frees its memory."""

    def __init__(self, content: np.ndarray | Path) -> None:
        self._content = content

    def array(self) -> np.ndarray:
        return np.load(self._content) if isinstance(self._content, Path) else self._content

    def stored_in(self, folder: Path) -> str:
        if not isinstance(self._content, Path):
            content = array_bytes(self._content)
            write_bytes(path := folder / f"{_checksum(content)}.npy", content)
            self._content = path
        return self._content.name


class _Checkpoint:
    """A folder of blocks, and the file `state`: a line of JSON, then a line for each loop."""

    def __init__(self, folder: Path, key: str) -> None:
        self.folder, self.file, self.key = folder, folder / "state", key
        self.loops: list[bytes] = []
        self.begun, self.saved_at, self.seconds = 0, time.monotonic(), _interval()
        if self.file.exists():
            self._read()
        if not self.loops:
            self.remove()

    def _read(self) -> None:
        try:
            line, _, body = self.file.read_bytes().partition(b"\n")
            header = json.loads(line)
            if (header["format"], header["key"]) != (_FORMAT, self.key):
                log.info("%s is from other data, priors, settings or code: not used", self.file)
                return
            blocks = [self.folder / name for name in header["blocks"]]
            intact = all(_checksum(block.read_bytes()) == block.stem for block in blocks)
            intact = intact and _checksum(body) == header["checksum"]
        except (OSError, ValueError, KeyError, TypeError):
            intact = False
        if intact:
            self.loops = body.splitlines()
            log.info("resuming from %s", self.file)
        else:
            log.warning("%s is damaged, so this job starts again from its beginning", self.file)

    def is_due(self) -> bool:
        return time.monotonic() - self.saved_at >= self.seconds

    def write(self) -> None:
        body = b"\n".join(self.loops)
        blocks = sorted(file.name for file in self.folder.glob("[!.]*.npy"))
        header = {"format": _FORMAT, "key": self.key, "checksum": _checksum(body), "blocks": blocks}
        write_bytes(self.file, json.dumps(header).encode() + b"\n" + body)
        self.saved_at = time.monotonic()

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        with suppress(OSError):
            self.folder.parent.rmdir()

    def pack(self, state: Any, going: bool, rng: np.random.Generator) -> bytes:
        def name_of(item: Any) -> str:
            if not isinstance(item, Block):
                raise TypeError(f"a checkpoint cannot hold a {type(item).__name__}")
            return item.stored_in(self.folder)

        return json.dumps(encode([state, going, rng.bit_generator.state], name_of)).encode()

    def unpack(self, packed: bytes, rng: np.random.Generator) -> tuple[Any, bool]:
        try:
            loop = decode(json.loads(packed), lambda name: Block(self.folder / Path(name).name))
            state, going, rng.bit_generator.state = loop
        except (ValueError, TypeError, KeyError) as error:
            cause = f"is damaged ({error}). Delete its folder and run again."
            raise InputError(cause, self.file) from None
        return state, going


_active: ContextVar[_Checkpoint | None] = ContextVar("checkpoint", default=None)


@contextmanager
def checkpointing(folder: Path, key: str) -> Iterator[None]:
    """`key` is a digest of all that the result depends on. The folder goes once the job is done."""
    checkpoint = _Checkpoint(folder, key)
    token = _active.set(checkpoint)
    try:
        yield
    except (KeyboardInterrupt, SystemError):  # the second is Ctrl-C during a kernel
        if checkpoint.loops:  # those that ended since the last checkpoint need not be lost
            checkpoint.write()
        raise
    finally:
        _active.reset(token)
    checkpoint.remove()


def repeat(
    step: Callable[[State], bool], state: State, rng: np.random.Generator | None = None
) -> State:
    """Call `step(state)` until it returns False, and return the state, which may be a stored one.

    A step changes nothing but the state and the generator. One that draws nothing needs none.
    """
    checkpoint, going = _active.get(), True
    if checkpoint is None:
        while step(state):
            pass
        return state
    rng = rng or np.random.default_rng(0)
    number, checkpoint.begun = checkpoint.begun, checkpoint.begun + 1
    if number < len(checkpoint.loops):
        state, going = checkpoint.unpack(checkpoint.loops[number], rng)
    token = _active.set(None)
    try:
        while going:
            going, due = step(state), checkpoint.is_due()
            if due or not going:
                checkpoint.loops[number:] = [checkpoint.pack(state, going, rng)]
            if due:
                checkpoint.write()
    finally:
        _active.reset(token)
    return state


def collect(make: Callable[[int], Item], count: int, rng: np.random.Generator) -> list[Item]:
    """`[make(n) for n in range(count)]`, resumable after each item."""

    def step(items: list[Item]) -> bool:
        items.append(make(len(items)))
        return len(items) < count

    return repeat(step, [], rng) if count else []


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _interval() -> float:
    text = os.environ.get(_SECONDS) or _USUAL_SECONDS
    try:
        return float(text)
    except ValueError:
        raise InputError(f"'{text}' is not a number of seconds.", _SECONDS) from None
