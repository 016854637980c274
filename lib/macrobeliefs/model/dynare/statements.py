"""Cut a .mod file into statements, and parse those that describe the model."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from lark import Lark, Tree, UnexpectedInput, UnexpectedToken

from macrobeliefs.errors import InputError

DECLARATIONS = ("var", "varexo", "parameters", "varobs", "predetermined_variables")
ESTIMATED = ("estimated_params", "estimated_params_init", "estimated_params_bounds")
_READ_BLOCKS = ("model", "shocks", *ESTIMATED)
_SKIPPED_BLOCKS = re.compile(
    r"steady_state_model|initval|endval|histval|verbatim|mshocks|optim_weights|osr_params_bounds"
    r"|homotopy_setup|conditional_forecast_paths|(moment|irf)_calibration|shock_groups|epilogue"
    r"|init2shocks|matched_moments|svar_identification|generate_irfs"
)
_COMMANDS = re.compile(
    r"estimation|stoch_simul|steady|check|resid|simul|perfect_foresight_\w+|identification|osr"
    r"|osr_params|forecast|\w*shock_decomposition|\w*conditional_forecast|calib_smoother|rplot"
    r"|model_(info|diagnostics|comparison|local_variable)|write_latex_\w+|collect_latex_files"
    r"|dynare_sensitivity|dyna(save|type)|save_params_and_steady_state|method_of_moments"
    r"|extended_path|(prior|posterior)_function|smoother2histval|set_time|periods|dsample"
)
# Skipping one of these would quietly give another model than the file describes.
_UNSUPPORTED = re.compile(
    r"varexo_det|(log_)?trend_var|observation_trends|deterministic_trends|change_type|var_remove"
    r"|ramsey_\w+|planner_objective|discretionary_policy|external_function|occbin_constraints"
    r"|model_(replace|remove)|estimated_params_remove|heteroskedastic_shocks|filter_initial_state"
    r"|load_params_and_steady_state"
)
_QUOTED = r"""'[^'\n]*'|"[^"\n]*"|\$[^$\n]*\$"""
_COMMENT = re.compile(
    rf"({_QUOTED})|/\*(?s:.*?)\*/|^[ \t]*%\{{[ \t]*$(?s:.*?)^[ \t]*%\}}|//.*|%.*|(/\*)", re.M
)
_START = re.compile(r"[^\s;]")
_WORD = re.compile(r"[A-Za-z_]\w*")
_TO_SEMICOLON = re.compile(rf"(?:{_QUOTED}|[^;])*+;")
_END = re.compile(r"(?:^|;)\s*end\s*;", re.IGNORECASE | re.MULTILINE)
_MATLAB_LINE = re.compile(r"(?:\.\.\..*\n|.)*")
_ONE_LINE_ASSIGNMENT = re.compile(r"\w+[ \t]*=(?!=)[^;\n\['\"{]*;")


@dataclass(frozen=True)
class Statement:
    """`kind` is a keyword that is read, or "assignment", "command", "block" or "matlab"."""

    kind: str
    word: str
    text: str
    line: int

    def parse(self, rule: str) -> Tree:
        """The syntax tree, whose tokens carry their lines in the file."""
        try:
            return _parser().parse("\n" * (self.line - 1) + self.text, start=rule)
        except UnexpectedInput as error:
            found = error.token if isinstance(error, UnexpectedToken) else error.char  # type: ignore[attr-defined]
            expected = getattr(error, "expected", ())
            hint = " Is a ';' or an operator missing before it?" if "SEMICOLON" in expected else ""
            hint = " Is a ')' missing before it?" if found == ";" and "RPAR" in expected else hint
            raise InputError(f"unexpected '{found}'.{hint}", line=error.line) from None


@cache
def _parser() -> Lark:
    starts = ["declaration", "assignment", "model", "shocks", "estimated"]
    return Lark.open(
        "dynare.lark", rel_to=__file__, parser="lalr", start=starts, propagate_positions=True
    )


def statements(text: str, declared: Container[str]) -> Iterator[Statement]:
    """Yield the file's statements. `declared` may grow as they are read.

    As in Dynare, a line that starts with neither a keyword nor a declared name is MATLAB.
    """
    text = _without_comments(text)
    if macro := re.search(r"@[ \t]*#[ \t]*\w*|@\{", text):
        raise InputError(
            f"the macro directive '{macro.group()}' is not supported. Expand macros first, with "
            "'dynare FILE savemacro onlymacro'.",
            line=_line_of(text, macro.start()),
        )
    position, line = 0, 1
    while start := _START.search(text, position):
        line += text.count("\n", position, start.start())
        found = _WORD.match(text, start.start())
        word = found.group() if found else ""
        kind, position = _classify(text, start.start(), word, word in declared, line)
        yield Statement(kind, word, text[start.start() : position], line)
        line += text.count("\n", start.start(), position)


def _classify(text: str, start: int, word: str, declared: bool, line: int) -> tuple[str, int]:
    """The kind of the statement at `start`, and where it ends."""
    keyword, rest = word.lower(), text[start + len(word) : start + len(word) + 200].lstrip(" \t")

    def until(ending: re.Match[str] | None, missing: str) -> int:
        if ending is None:
            raise InputError(f"'{word}' is not closed by '{missing}'.", line=line)
        return ending.end()

    if declared and re.match(r"\s*=(?!=)", rest):
        return "assignment", until(_TO_SEMICOLON.match(text, start), ";")
    if assignment := _ONE_LINE_ASSIGNMENT.match(text, start):
        return "assignment", assignment.end()
    if not rest.startswith(("=", ".")):
        if _UNSUPPORTED.fullmatch(keyword):
            raise InputError(f"'{word}' is not supported, and cannot be ignored.", line=line)
        if keyword in _READ_BLOCKS or _SKIPPED_BLOCKS.fullmatch(keyword):
            kind = keyword if keyword in _READ_BLOCKS else "block"
            return kind, until(_END.search(text, start), "end;")
        if keyword in DECLARATIONS or _COMMANDS.fullmatch(keyword):
            kind = keyword if keyword in DECLARATIONS else "command"
            return kind, until(_TO_SEMICOLON.match(text, start), ";")
        near = get_close_matches(keyword, DECLARATIONS + _READ_BLOCKS, n=1, cutoff=0.8)
        if near and re.match(r"\s*(;|[A-Za-z]|\(\s*linear)", rest):
            raise InputError(f"'{word}' is not a keyword. Did you mean '{near[0]}'?", line=line)
    if re.match(r"\.(prior|subsamples|options)\s*\(", rest):
        raise InputError("priors must be given in an 'estimated_params' block.", line=line)
    return "matlab", until(_MATLAB_LINE.match(text, start), "a new line")


def _without_comments(text: str) -> str:
    def blank(match: re.Match[str]) -> str:
        if match.group(2):
            raise InputError("this '/*' is never closed.", line=_line_of(text, match.start()))
        return match.group(1) or " " + "\n" * match.group().count("\n")

    return _COMMENT.sub(blank, text)


def _line_of(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
