"""Refusals that a user can act on: what is wrong, where, and what to do."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from os import PathLike


class InputError(Exception):
    """Bad input. Commands and the workflow print it without a traceback."""

    keys: tuple[str, ...] = ()  # of a variant, where the fault lies: see `at_key`

    def __init__(
        self, cause: str, file: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [str(self.file)] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


@contextmanager
def at_key(*keys: str) -> Iterator[None]:
    """Blame a refusal on these nested keys of a variant. A study file then gives their line."""
    try:
        yield
    except InputError as error:
        error.keys = error.keys or keys
        raise


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return " Did you mean 'x'?" for the nearest known name, or "" when none is near."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    nearest = get_close_matches(name.lower(), by_lower, n=1, cutoff=0.6)
    return f" Did you mean '{by_lower[nearest[0]]}'?" if nearest else ""
