"""Run a command or a job: its log, its progress, and refusals and Ctrl-C without a traceback."""

import io
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from threadpoolctl import threadpool_limits

from macrobeliefs.errors import InputError
from macrobeliefs.progress import shown_by
from macrobeliefs.storage.files import denied
from macrobeliefs.workflow.console.interruption import interruptible

_INTERRUPTED = 130  # the exit status that shells give to Ctrl-C


@contextmanager
def running(
    name: str = "", log_file: Path | None = None, after_ctrl_c: str = "interrupted"
) -> Iterator[None]:
    """Send progress to standard error and the log file. A refusal ends the process with 1.

    A job has a `name`, which begins each of its lines.
    """
    _let_any_character_be_printed()
    logger = logging.getLogger("macrobeliefs")
    with ExitStack() as stack:
        handlers = [_console_handler(name, stack)]
        if log_file:
            handlers.append(logging.FileHandler(log_file, "w", "utf-8", errors="backslashreplace"))
            handlers[1].setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
            stack.callback(handlers[1].close)
        logger.handlers, logger.propagate = handlers, False
        logger.setLevel(logging.INFO)
        try:
            with interruptible(), threadpool_limits(1):  # BLAS's rounding depends on its threads
                yield
        except InputError as error:
            logger.error("%s", error)
            raise SystemExit(1) from None
        except PermissionError as error:
            logger.error("%s", denied(error.filename, error))
            raise SystemExit(1) from None
        except KeyboardInterrupt:
            logger.warning("%s", after_ctrl_c)
            raise SystemExit(_INTERRUPTED) from None
        except Exception as error:
            if log_file:
                cause, traceback = f"{type(error).__name__}: {error}", sys.exc_info()
                handlers[1].emit(logger.makeRecord("", logging.ERROR, "", 0, cause, (), traceback))
            raise
        finally:
            logger.handlers, logger.propagate = [], True


def _let_any_character_be_printed() -> None:
    """Files and pipes get UTF-8, and a terminal gets an escape for a character that it lacks.

    Python would write a file in the locale's encoding, and fail on a Greek letter under Windows.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="backslashreplace")


def _console_handler(name: str, stack: ExitStack) -> logging.Handler:
    """A command in a terminal has the progress display, and all else writes plain lines."""
    if name:
        stack.enter_context(shown_by(lambda status: None))  # Snakemake tells the progress of jobs
    elif sys.stderr.isatty():
        from rich.console import Console

        from macrobeliefs.workflow.console.display import TerminalDisplay

        if (console := Console(stderr=True)).is_interactive:
            stack.enter_context(shown_by(display := TerminalDisplay(console)))
            return display
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter(f"{name}: %(message)s" if name else "%(message)s"))
    return handler
