"""The place at which a user wrote something, whatever macros have made of it since."""

from typing import NamedTuple

from macrobeliefs.errors import InputError


class Place(NamedTuple):
    file: str
    line: int

    def refusal(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.line)

    def seen_from(self, file: str) -> str:
        """As a message about `file` names this place."""
        return f"line {self.line}" if file == self.file else f"line {self.line} of {self.file}"
