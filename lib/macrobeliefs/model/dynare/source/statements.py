"""Cut a .mod file into Dynare's statements, and the MATLAB code between them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from macrobeliefs.model.dynare.source.limits import MOST_STATEMENTS, Budget
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.tokens import NAME, Tokens, dynare_tokens

# fmt: off
DECLARATIONS = (
    "var", "varexo", "varexo_det", "parameters", "varobs", "predetermined_variables", "trend_var",
    "log_trend_var", "external_function", "change_type",
)
ESTIMATED = (
    "estimated_params", "estimated_params_init", "estimated_params_bounds",
    "estimated_params_remove",
)
# fmt: on
_BLOCKS = re.compile(
    r"model|shocks|estimated_params(_init|_bounds|_remove)?|steady_state_model|initval|endval"
    r"|observation_trends|homotopy_setup|(moment|irf)_calibration|verbatim"
    # These serve other tasks than a likelihood and impulse responses.
    r"|histval|mshocks|optim_weights|osr_params_bounds|conditional_forecast_paths|shock_groups"
    r"|epilogue|init2shocks|matched_moments|svar_identification|generate_irfs"
)
_COMMANDS = re.compile(
    r"estimation|stoch_simul|steady|check|resid|simul|perfect_foresight_\w+|identification|osr"
    r"|osr_params|forecast|\w*shock_decomposition|\w*conditional_forecast|calib_smoother|rplot"
    r"|model_(info|diagnostics|comparison|local_variable|options)|write_latex_\w+|data|varexobs"
    r"|dynare_sensitivity|dyna(save|type)|(save|load)_params_and_steady_state|method_of_moments"
    r"|extended_path|(prior|posterior)_function|smoother2histval|set_time|periods|dsample"
    r"|unit_root_vars|(init|hist)val_file|bvar_(density|forecast)|print_bytecode_\w+|sbvar"
    r"|planner_objective|evaluate_planner_objective|det_cond_forecast"
)
# Skipping one of these would quietly give another model than the file describes.
_UNSUPPORTED = {
    r"ramsey_(model|policy|constraints)|discretionary_policy": "optimal policy",
    r"occbin_(constraints|setup|solver)": "an occasionally binding constraint",
    r"markov_switching|ms_(estimation|simulation|irf|forecast)": "a Markov-switching VAR",
    r"(var|pac|trend_component|var_expectation)_model": "a semi-structural model",
    r"var_remove|model_(replace|remove)": "a change to what was declared",
    r"deterministic_trends|heteroskedastic_shocks|filter_initial_state": "a change to the filter",
}
_QUOTED = r"""(?<![\w)\]}.'])'(?>[^'\n]|'')*+'|"[^"\n]*+"|\$[^$\n]*+\$"""
_COMMENT = re.compile(rf"({_QUOTED})|/\*(?s:.*?)\*/|//.*|%.*|(/\*)|^[ \t]*+\*/", re.MULTILINE)
_START = re.compile(r"[^\s;]")
_WORD = re.compile(NAME)
_TO_SEMICOLON = re.compile(rf"(?>{_QUOTED}|[^;])*+;")
_TO_TABLE_END = re.compile(r"[^\]]*+\]\s*;")
_TO_END = re.compile(rf"(?>{_QUOTED}|(?!\bend\s*+;).)*+end\s*;", re.IGNORECASE | re.DOTALL)
_MATLAB_LINE = re.compile(r"(?>\.\.\..*\n?|.)*+")
_DECLARED = re.compile(rf"{_QUOTED}|\([^()]*\)|({NAME})")
MARK = "\0"  # with its number, stands for one of Dynare's statements in the MATLAB code


@dataclass(frozen=True)
class Statement:
    """`keyword` is in lower case, and is "=" where a parameter is assigned."""

    keyword: str
    text: str
    places: Sequence[Place] = field(repr=False)  # of all lines in the file
    row: int  # that of its first line among them

    @property
    def place(self) -> Place:
        return self.places[self.row]

    def tokens(self) -> Tokens:
        return dynare_tokens(self.text, self.places, self.row)


def without_block_comments(text: str) -> str:
    """Blank MATLAB's comments from a line `%{` to a line `%}`."""
    lines, opened = text.split("\n"), []
    for row, line in enumerate(lines):
        if line.strip() == "%{":
            opened.append(row)
        elif line.strip() == "%}" and opened and len(opened) == 1:
            first = opened.pop()
            lines[first : row + 1] = [""] * (row + 1 - first)
        elif line.strip() == "%}" and opened:
            opened.pop()
    return "\n".join(lines)


def without_comments(text: str, places: Sequence[Place]) -> str:
    def blank(match: re.Match[str]) -> str:
        if match[2]:
            row = match.string.count("\n", 0, match.start())
            raise places[row].refusal("this '/*' is never closed.")
        return match[1] or " " + "\n" * match[0].count("\n")

    return _COMMENT.sub(blank, without_block_comments(text))


def split(text: str, places: Sequence[Place]) -> tuple[list[Statement], str]:
    """Dynare's statements, and the file as MATLAB code with a mark in the place of each.

    As in Dynare, a line is MATLAB from where it starts with neither a keyword nor a parameter.
    """
    statements: list[Statement] = []
    code, position = [], 0
    for keyword, start, end, row in _pieces(text, places):
        piece = text[start:end]
        if keyword == "verbatim":
            piece = re.sub(r"\Averbatim|end(?=\s*;\Z)", "", piece, flags=re.IGNORECASE)
        elif keyword:
            statements.append(Statement(keyword, piece, places, row))
            piece = f";{MARK}{len(statements) - 1};" + "\n" * piece.count("\n")
        code += [text[position:start], piece]
        position = end
    return statements, "".join(code)


def _pieces(text: str, places: Sequence[Place]) -> Iterator[tuple[str, int, int, int]]:
    parameters: set[str] = set()
    position, row, room = 0, 0, Budget(MOST_STATEMENTS, "statements")
    while found := _START.search(text, position):
        start = found.start()
        row += text.count("\n", position, start)
        room.spend(1, places[row])
        word = named[0] if (named := _WORD.match(text, start)) else ""
        keyword = _keyword(word, text[start + len(word) : start + 300], parameters, places[row])
        is_block = bool(_BLOCKS.fullmatch(keyword))
        pattern = _TO_END if is_block else _TO_SEMICOLON if keyword else _MATLAB_LINE
        pattern = _TO_TABLE_END if keyword == "sigma_e" else pattern
        if not (whole := pattern.match(text, start)):
            raise places[row].refusal(f"'{word}' is not closed by '{'end;' if is_block else ';'}'.")
        position = whole.end()
        if keyword == "parameters":
            parameters.update(_DECLARED.findall(text, start + len(word), position))
            parameters.discard("")
        elif keyword == "model":
            parameters.update(re.findall(rf"\b({NAME})\s*+\|\s*p\b", whole[0]))
        elif keyword == "change_type":
            kind, *names = _WORD.findall(text, start + len(word), position) or [""]
            (parameters.update if kind == "parameters" else parameters.difference_update)(names)
        yield keyword, start, position, row
        row += text.count("\n", start, position)


def _keyword(word: str, rest: str, parameters: set[str], place: Place) -> str:
    """What kind of statement begins with this word, or "" for MATLAB."""
    keyword = word.lower()
    if re.match(r"\s*=(?!=)", rest):
        return "=" if word in parameters else "sigma_e" if word == "Sigma_e" else ""
    if re.match(r"(\([\w\s,]*\))?\.(prior|subsamples|options)\s*\(", rest):
        raise place.refusal("'.prior(...)' is not supported. Use an 'estimated_params' block.")
    if rest.startswith(".") or not word:
        return ""
    for pattern, feature in _UNSUPPORTED.items():
        if re.fullmatch(pattern, keyword):
            raise place.refusal(f"'{word}' is not supported: it asks for {feature}.")
    if keyword in DECLARATIONS or _BLOCKS.fullmatch(keyword) or _COMMANDS.fullmatch(keyword):
        return keyword
    if re.match(r"[ \t]*(;|[A-Za-z]|\(\s*linear)", rest) and word not in parameters:
        known = (*DECLARATIONS, *ESTIMATED, "model", "shocks")
        if near := get_close_matches(keyword, known, n=1, cutoff=0.85):
            raise place.refusal(f"'{word}' is not a keyword. Did you mean '{near[0]}'?")
    return ""


def options_in(tokens: Tokens, opening: str = "(") -> dict[str, str]:
    """Options or tags, if there are any ahead, each with the text of its value."""
    options: dict[str, str] = {}
    closing = ")" if opening == "(" else "]"
    if not tokens.skip(opening):
        return options
    while not tokens.skip(closing):
        if tokens.skip(","):
            continue
        name, value, depth = tokens.take().text.lower(), [], 0
        tokens.skip("=")
        while depth or tokens.text not in (",", closing):
            if tokens.text == ";" and not depth:
                tokens.expect(closing)
            token = tokens.take()
            depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
            value.append(" " * token.is_spaced + token.text)
        text = "".join(value).strip()
        options[name] = text[1:-1] if len(value) == 1 and text[0] in "'\"" else text
    return options
