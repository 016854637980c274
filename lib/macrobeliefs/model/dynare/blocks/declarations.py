"""The names that a .mod file declares."""

from macrobeliefs.errors import did_you_mean
from macrobeliefs.model.dynare.source.limits import MOST_EQUATIONS, beyond
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.statements import Statement, options_in
from macrobeliefs.model.dynare.source.syntax import Node, expression
from macrobeliefs.model.dynare.source.tokens import Token, Tokens

_KINDS = {"var": "variable", "varexo": "shock", "parameters": "parameter"}
_KINDS |= {"varexo_det": "deterministic shock", "trend_var": "trend", "log_trend_var": "trend"}
_MARKS = {"e": "variable", "x": "shock", "p": "parameter"}
_TAGS = {"endogenous": "variable", "exogenous": "shock", "parameter": "parameter"}
_TREND_OPTIONS = {
    "var": ("deflator", "log_deflator"),
    "trend_var": ("growth_factor",),
    "log_trend_var": ("log_growth_factor",),
}


class Declarations:
    def __init__(self, is_strict: bool = True) -> None:
        self.is_strict = is_strict  # unless the file sets Dynare's option `nostrict`
        self.kinds: dict[str, str] = {}
        self.places: dict[str, Place] = {}  # of each name, and of "varobs"
        self.symbols: dict[str, str] = {}
        self.long_names: dict[str, str] = {}
        self.observables: list[str] = []
        self.predetermined: set[str] = set()
        self.external: set[str] = set()  # functions
        # A variable's deflator or a trend's growth, and whether that is in logs.
        self.growth: dict[str, tuple[Node, bool]] = {}
        self._counts = dict.fromkeys(_KINDS.values(), 0)

    def named(self, *kinds: str) -> tuple[str, ...]:
        return tuple(name for name, kind in self.kinds.items() if kind in kinds)

    def require(self, name: Token, *kinds: str) -> str:
        """Refuse a name that is not declared as one of `kinds`."""
        text, kind = name.text, self.kinds.get(name.text)
        if kind is None:
            hint = did_you_mean(text, self.named(*kinds))
            raise name.place.refusal(f"'{text}' is not declared.{hint}")
        if kind not in kinds:
            wanted = " or ".join(kinds)
            raise name.place.refusal(f"'{text}' is a {kind}, but a {wanted} is needed here.")
        return text

    def declare(self, statement: Statement) -> None:
        keyword, tokens = statement.keyword, statement.tokens()
        tokens.take()
        if keyword == "external_function":
            return self.external.add(options_in(tokens).get("name", ""))
        if keyword == "model":
            return self._declare_on_the_fly(tokens)
        if keyword == "change_type":
            return self._change_type(tokens)
        growth = _growth(keyword, tokens)
        while not tokens.skip(";"):
            name = tokens.name()
            if name.text in (*_KINDS, "varobs", "model", "shocks"):
                raise name.place.refusal(f"a ';' is missing before '{name.text}'.")
            symbol = tokens.take().text if tokens.ahead.kind == "tex" else ""
            options = options_in(tokens)
            tokens.skip(",")
            if keyword == "predetermined_variables":
                self.predetermined.add(self.require(name, "variable"))
            elif keyword == "varobs":
                if name.text in self.observables:
                    raise name.place.refusal(f"'{name.text}' is observed twice.")
                self.observables.append(self.require(name, "variable"))
                self.places["varobs"] = statement.place
            else:
                self._add(name, _KINDS[keyword])
                self.growth |= {name.text: growth} if growth else {}
                self.symbols |= {name.text: symbol.strip("$").strip()} if symbol else {}
                if "long_name" in options:
                    self.long_names[name.text] = options["long_name"]

    def add_shock(self, name: str, place: Place) -> None:
        self._add(Token("name", name, place), "shock")

    def _declare_on_the_fly(self, tokens: Tokens) -> None:
        """In the model, `c|e`, `u|x` and `beta|p` declare names, as does `[endogenous='c']`."""
        while tokens.text:
            token, value = tokens.take(), tokens.peek()
            if tokens.text == "|" and token.kind == "name" and value.text in _MARKS:
                self._add(token, _MARKS[value.text])
            elif tokens.text == "=" and token.text in _TAGS and value.kind == "string":
                self._add(value._replace(text=value.text[1:-1]), _TAGS[token.text])

    def _change_type(self, tokens: Tokens) -> None:
        tokens.expect("(")
        if tokens.text not in _KINDS or "trend" in tokens.text:
            raise tokens.unexpected()
        kind = _KINDS[tokens.take().text]
        tokens.expect(")")
        while not tokens.skip(";"):
            name = self.require(
                tokens.name(), "variable", "shock", "deterministic shock", "parameter"
            )
            self.kinds[name] = kind
            tokens.skip(",")

    def _add(self, name: Token, kind: str) -> None:
        _, text, place, _ = name
        if self.kinds.get(text, kind) != kind:
            earlier = self.places[text].seen_from(place.file)
            raise place.refusal(f"'{text}' is already a {self.kinds[text]}, from {earlier}.")
        self._counts[kind] += text not in self.kinds
        most = MOST_EQUATIONS * (5 if kind == "parameter" else 1)
        if self._counts[kind] > most:
            raise beyond(
                "variables and equations" if kind == "variable" else f"{kind}s", most, place
            )
        self.kinds[text] = kind
        self.places.setdefault(text, place)


def _growth(keyword: str, tokens: Tokens) -> tuple[Node, bool] | None:
    if not tokens.skip("("):
        if "trend" in keyword:
            raise tokens.unexpected(f" Give '({_TREND_OPTIONS[keyword][0]}=...)' before it.")
        return None
    option = tokens.name()
    if option.text.lower() not in _TREND_OPTIONS.get(keyword, ()):
        raise option.place.refusal(f"the option '{option.text}' of '{keyword}' is not supported.")
    tokens.expect("=")
    growth = expression(tokens)
    tokens.expect(")")
    return growth, option.text.lower().startswith("log")
