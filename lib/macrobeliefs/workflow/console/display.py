"""The progress display in a terminal: a bar, the stage, the time left and the latest message."""

import logging
import time

from rich.console import Console, Group
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text

from macrobeliefs.progress import Status

# Their notes, that kernels are being compiled or that a run resumes, stay on the screen.
_LASTING = ("macrobeliefs.numerics", "macrobeliefs.storage")


class TerminalDisplay(logging.Handler):
    """While a run shows its progress, warnings go above it and other messages pass beneath it."""

    def __init__(self, console: Console) -> None:
        super().__init__()
        self._console, self._latest = console, ""
        self._status: Status | None = None
        self._live: Live | None = None

    def __call__(self, status: Status | None) -> None:
        self._status = status
        if status and status.is_new:
            self._latest = ""
        if status and not self._live:
            self._live = Live(
                self,
                console=self._console,
                transient=True,
                refresh_per_second=2,
                redirect_stdout=False,  # which may be a file
            )
            self._live.start(refresh=True)
        elif self._live and not status:
            self._live.stop()
            self._live = None

    def emit(self, record: logging.LogRecord) -> None:
        if self._live and record.levelno < logging.WARNING and not record.name.startswith(_LASTING):
            self._latest = record.getMessage()
        else:
            self._console.print(Text(record.getMessage()), soft_wrap=True)

    def __rich__(self) -> Group:
        if (status := self._status) is None:
            return Group()
        elapsed, left = time.time() - status.started, status.seconds_left()
        bar = ProgressBar(None if left is None else elapsed + left, elapsed, width=20)
        row = Table.grid(padding=(0, 1))
        row.add_row(bar, Text(str(status)))
        return Group(row, Text(self._latest, "dim", no_wrap=True, overflow="crop"))
