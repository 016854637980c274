"""Limits on a model file, within which reading it takes seconds."""

from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.source.places import Place

MOST_EQUATIONS = 2_000  # and as many shocks
MOST_WITH_SHIFTS = 3_000  # variables, with those that hold long leads and lags
LONGEST_SHIFT = 400
MOST_CHARACTERS = 2_000_000  # in one file, and in all that macros make of it
MOST_LINES = 200_000
MOST_STATEMENTS = 50_000
MOST_TOKENS = 500_000  # in one block, and in the MATLAB code of one file
DEEPEST_NESTING = 150  # of brackets, and of blocks of macros or of MATLAB
DEEPEST_CALLS = 30  # of included files, scripts and functions
MOST_MACRO_STEPS = 1_000_000
MOST_MATLAB_STEPS = 500_000
MOST_OPERATIONS = 500_000  # in all equations, with their '#' locals written out
LARGEST_ARRAY = 1_000_000


class LimitError(InputError):
    """A limit is passed. Unlike other faults, it is never put down to one unreadable line."""


def beyond(what: str, limit: int, place: Place) -> LimitError:
    return LimitError(f"the limit of {limit:,} {what} is passed.", *place)


class Budget:
    """Work that may still be done."""

    def __init__(self, limit: int, what: str) -> None:
        self.left, self._limit, self._what = limit, limit, what

    def spend(self, amount: int, place: Place) -> None:
        self.left -= amount
        if self.left < 0:
            raise beyond(self._what, self._limit, place)
