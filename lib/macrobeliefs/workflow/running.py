"""Run a job: its log, and refusals without a traceback."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from threadpoolctl import threadpool_limits

from macrobeliefs.errors import InputError


@contextmanager
def running(name: str = "", log_file: Path | None = None) -> Iterator[None]:
    """Send progress to standard error and the log file. A refusal ends the process with 1."""
    logger = logging.getLogger("macrobeliefs")
    handlers: list[logging.Handler] = [logging.StreamHandler(sys.stderr)]
    handlers[0].setFormatter(logging.Formatter(f"{name}: %(message)s" if name else "%(message)s"))
    if log_file:
        handlers.append(logging.FileHandler(log_file, mode="w", encoding="utf-8"))
        handlers[1].setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger.handlers, logger.propagate = handlers, False
    logger.setLevel(logging.INFO)
    try:
        with threadpool_limits(1):  # the rounding of BLAS depends on its threads
            yield
    except InputError as error:
        logger.error("%s", error)
        raise SystemExit(1) from None
    except Exception as error:
        if log_file:
            cause = f"{type(error).__name__}: {error}"
            handlers[1].emit(logger.makeRecord("", logging.ERROR, "", 0, cause, (), sys.exc_info()))
        raise
    finally:
        logger.handlers, logger.propagate = [], True
