"""Ctrl-C."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

HOW_TO_RESUME = "Interrupted. Run the same command again, and it goes on from its last checkpoint."


@contextmanager
def interruptible() -> Iterator[None]:
    """After Ctrl-C, whatever ends the block is a KeyboardInterrupt.

    Numba turns one that arrives during a kernel into a SystemError, and typer into a SystemExit.
    """
    is_pressed = False

    def interrupt(*_: Any) -> None:
        nonlocal is_pressed
        is_pressed = True
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    except (Exception, SystemExit) as error:
        has_succeeded = isinstance(error, SystemExit) and not error.code
        if is_pressed and not has_succeeded:
            raise KeyboardInterrupt from None
        raise
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
