"""The commands and the MATLAB code of a .mod file, which are skipped where that is harmless."""

import re
from collections.abc import Collection

from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.statements import Statement

_EXPERIMENTS = re.compile(r"stoch_simul|simul|perfect_foresight_solver|osr|extended_path")
_SAMPLE_OPTIONS = re.compile(
    r"\b(first_obs|nobs|presample|prefilter|lik_init|diffuse_filter|loglinear)\b", re.IGNORECASE
)


class Skipped:
    def __init__(self) -> None:
        self.statements: list[Statement] = []
        self.depth = 0  # of MATLAB's if, for and while
        self.estimated = False  # whether `estimation` has been passed
        self._experimenting = False
        self._lost_values: int | None = None  # the first line whose values were skipped

    def add(self, statement: Statement, sets_values: bool = False) -> None:
        """Values may be skipped only in an experiment on which no estimation rests."""
        self.statements.append(statement)
        command = statement.word.lower() if statement.kind == "command" else ""
        if sets_values and not self.estimated:
            self._lost_values = self._lost_values or statement.line
        if self._lost_values and (command == "estimation" or not self._experimenting):
            raise InputError("values cannot be set inside MATLAB code.", line=self._lost_values)
        self.estimated |= command == "estimation"
        self._experimenting |= bool(_EXPERIMENTS.fullmatch(command))
        if statement.kind == "matlab":
            code = _bare(statement)
            opened = re.findall(r"(?:^|[;,])\s*(?:if|for|parfor|while|switch|try)\b", code)
            closed = re.findall(r"(?:^|[;,])\s*end(?:if|for|while|switch|_try_catch)?\b", code)
            self.depth = max(0, self.depth + len(opened) - len(closed))

    def notice(self) -> str:
        """What was skipped, with the options of `estimation` that would change a likelihood."""
        places: dict[str, list[int]] = {}
        for statement in self.statements:
            is_matlab = statement.kind in ("matlab", "assignment")
            places.setdefault("MATLAB" if is_matlab else statement.word, []).append(statement.line)
        listed = ", ".join(
            f"{word} (line {lines[0]}{f' and {len(lines) - 1} more' if lines[1:] else ''})"
            for word, lines in places.items()
        )
        calls = " ".join(s.text for s in self.statements if s.word.lower() == "estimation")
        options = ", ".join(dict.fromkeys(_SAMPLE_OPTIONS.findall(calls)))
        return f"skipped {listed}." + (f" Options not applied: {options}." if options else "")


def matlab_sets(statement: Statement, parameters: Collection[str]) -> bool:
    """Whether a line of MATLAB gives a value to a parameter."""
    if statement.kind != "matlab":
        return False
    code = _bare(statement)
    if re.search(r"\bset_param_value\b|M_\.(params|Sigma_e)\s*=(?!=)", code):
        return True
    return any(name in parameters for name in re.findall(r"[;,\s](\w+)\s*=(?!=)", code))


def _bare(statement: Statement) -> str:
    """A line of MATLAB without its strings and whatever stands in round brackets."""
    code, count = re.sub(r"'[^']*'", "", statement.text), 1
    while count:
        code, count = re.subn(r"\([^()]*\)", "", code)
    return code
