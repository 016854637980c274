"""Groups of shocks, and the paths and shocks of a conditional forecast.

None of them bears on the likelihood. So they are read wherever they stand, and one that cannot be
read gives a notice, and does not stop an estimation.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.blocks.declarations import Declarations
from macrobeliefs.model.dynare.source.statements import Statement, options_in
from macrobeliefs.model.dynare.source.syntax import Node, expression
from macrobeliefs.model.dynare.source.tokens import NAME, Tokens
from macrobeliefs.model.model import Model

KEYWORDS = ("shock_groups", "conditional_forecast_paths", "conditional_forecast")
_LONGEST = 1000  # path, in periods
Value = Callable[[Node], float]


def with_scenarios(
    model: Model, statements: Sequence[Statement], known: Declarations, value_of: Value
) -> Model:
    def groups() -> Model:
        return replace(model, shock_groups=_groups(statements, known))

    def forecast() -> Model:
        paths, shocks = _forecast(statements, known, value_of)
        return replace(model, forecast_paths=paths, controlled_shocks=shocks)

    for keyword, read in zip(KEYWORDS, (groups, forecast), strict=False):
        try:
            model = read() if any(x.keyword == keyword for x in statements) else model
        except InputError as error:
            model = replace(
                model, notices=(*model.notices, f"{error} So '{keyword}' is not applied.")
            )
    return model


def _opened(statement: Statement) -> tuple[dict[str, str], Tokens]:
    """A statement's options, and what follows them."""
    tokens = statement.tokens()
    tokens.take()
    return options_in(tokens), tokens


def _groups(statements: Sequence[Statement], known: Declarations) -> dict[str, tuple[str, ...]]:
    """Of the block that a decomposition first asks for, or that has no name, or else the first."""
    blocks = {}
    for options, tokens in (_opened(x) for x in statements if x.keyword == "shock_groups"):
        blocks[options.get("name", "default")] = tokens
    commands = (_opened(x)[0] for x in statements if x.keyword.endswith("shock_decomposition"))
    asked = [x["use_shock_groups"] or "default" for x in commands if "use_shock_groups" in x]
    tokens = next(blocks[name] for name in (*asked, "default", *blocks) if name in blocks)
    groups: dict[str, tuple[str, ...]] = {}
    while not tokens.skip("end"):
        if tokens.skip(";"):
            continue
        label = tokens.take().text[1:-1] if tokens.ahead.kind == "string" else tokens.name().text
        tokens.expect("=")
        while not tokens.skip(";"):
            groups[label] = (*groups.get(label, ()), known.require(tokens.name(), "shock"))
            tokens.skip(",")
    return groups


def _forecast(
    statements: Sequence[Statement], known: Declarations, value_of: Value
) -> tuple[dict[str, dict[int, float]], tuple[str, ...]]:
    """The first `conditional_forecast` that follows any paths, with the last paths before it."""
    block, shocks = None, []
    for statement in statements:
        if statement.keyword == "conditional_forecast_paths":
            block = statement
        elif statement.keyword == "conditional_forecast" and block:
            shocks = re.findall(NAME, _opened(statement)[0].get("controlled_varexo", ""))
            for name in (name for name in shocks if known.kinds.get(name) != "shock"):
                raise statement.place.refusal(f"'{name}' is not a shock.")
            break
    assert block
    paths, tokens = dict[str, dict[int, float]](), _opened(block)[1]
    tokens.expect(";")
    while not tokens.skip("end"):
        tokens.expect("var")
        name = known.require(token := tokens.name(), "variable")
        tokens.expect(";")
        spans, values = _spans(tokens), _values(tokens, value_of)
        if len(spans) != len(values):
            raise token.place.refusal(f"'{name}' needs as many values as entries in 'periods'.")
        path = paths.setdefault(name, {})
        path |= {t: value for span, value in zip(spans, values, strict=True) for t in span}
    # Dynare pairs the shocks with the variables in the order of their declaration.
    return {name: paths[name] for name in known.named("variable") if name in paths}, tuple(shocks)


def _spans(tokens: Tokens) -> list[range]:
    def period() -> int:
        if not re.fullmatch(r"[0-9]{1,9}", tokens.text) or not 1 <= int(tokens.text) <= _LONGEST:
            raise tokens.unexpected(f" A period from 1 to {_LONGEST} is needed here.")
        return int(tokens.take().text)

    tokens.expect("periods")
    spans = []
    while not tokens.skip(";"):
        place, first = tokens.ahead.place, period()
        spans.append(range(first, (period() if tokens.skip(":") else first) + 1))
        if not spans[-1]:
            raise place.refusal("a range of periods must rise.")
        tokens.skip(",")
    return spans


def _values(tokens: Tokens, value_of: Value) -> list[float]:
    tokens.expect("values")
    values = []
    while not tokens.skip(";"):
        values.append(value_of(node := expression(tokens, in_table=True)))
        if not math.isfinite(values[-1]):
            raise node.place.refusal(f"a path cannot have the value {values[-1]}.")
        tokens.skip(",")
    return values
