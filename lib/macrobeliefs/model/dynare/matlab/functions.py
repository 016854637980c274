"""MATLAB's functions that only compute a value, and those that cannot change a model."""

import math
import re
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
from scipy import special

from macrobeliefs.model.algebra.functions import FUNCTIONS
from macrobeliefs.model.dynare.matlab.values import (
    Array,
    Cell,
    binary,
    cell_of,
    entrywise,
    joined,
    known,
    matrix,
    numbers,
    shape_of,
    sized,
    solved,
    text_of,
    whole_number,
)

PARTIAL = "?"  # a field that marks a structure of which only some fields are known

# They show, save, time or tune something, or are Dynare's own reports.
HARMLESS = re.compile(
    r"disp|display|fprintf|sprintf|warning|assert|format|more|clc|close|tic|toc|pause|beep|diary"
    r"|echo|dbstop|profile|who|whos|type|dir|ls|version|pkg|skipline|drawnow|mkdir"
    r"|rmdir|rmpath|delete|f(open|close|flush)|rng|randn?|set_dynare_(seed|threads)|dynare_version"
    r"|figure|clf|cla|sub(plot|title)|su[bp]title|sgtitle|plot(3|yy)?|semilog[xy]|loglog|bar[h3]?"
    r"|hist(ogram)?|area|fill|patch|line|[xy]line|scatter3?|stairs|stem|surf|mesh|contourf?|title"
    r"|[xyz](label|lim|ticks|ticklabels)|legend|axis|axes|grid|box|hold|text|annotation|set|get"
    r"|colormap|colorbar|orient|print|saveas|savefig|hgsave|exportgraphics|datetick|yyaxis|view"
    r"|tiledlayout|nexttile|linkaxes|shg|zoom|write(table|matrix|cell)"
    r"|dyntable|dyn_(latex_table|saveas|figure)|collect_latex_files|trace_plot"
    r"|generate_trace_plots|mh_autocorrelation_function|disp_(dr|steady_state|moments)|model_info"
    r"|send_\w+_to_workspace|prior|optim(set|options)|check_matlab_path|print_info|set_historical_values"
)


def _filled(entry: float, *lengths: Any) -> Array:
    shape = [max(0, int(n)) for length in lengths for n in numbers(length).flat] or [1]
    rows, columns = shape * 2 if len(shape) == 1 else shape
    return np.full(sized(rows, columns), entry)


def _size(value: Any, axis: Any = None) -> Array:
    shape = shape_of(value)
    return np.array([shape if axis is None else [shape[whole_number(axis) - 1]]], dtype=float)


def _along(step: Callable[[Array, Array], Array], value: Any, axis: Any = None) -> Array:
    """Combine the rows of a matrix, or the entries of a row."""
    array = matrix(value)
    turned = len(array) == 1 if axis is None else whole_number(axis) == 2
    sized(100 * array.shape[turned])
    result = reduce(step, (row[None] for row in (array.T if turned else array)))
    return result.T if turned else result


def _extreme(name: str, a: Any, b: Any = None) -> Array:
    def step(x: Any, y: Any) -> Array:
        x, y = matrix(x), matrix(y)
        if object in (x.dtype, y.dtype):
            return entrywise(FUNCTIONS[name, 2], x, y)
        sized(*np.broadcast_shapes(x.shape, y.shape))
        return (np.fmax if name == "max" else np.fmin)(x, y)

    return _along(step, a) if b is None else step(a, b)


def _mean(value: Any, axis: Any = None) -> Array:
    total = _along(partial(binary, "+"), value, axis)
    return binary("/", total, matrix(value).size / total.size)


def _diagonal(value: Any) -> Array:
    array = matrix(value)
    if 1 not in array.shape:
        return np.diag(array).reshape(-1, 1)
    sized(array.size, array.size)
    return np.diag(array.ravel())


def _texts(value: Any) -> Array:
    return (value if isinstance(known(value), Cell) else cell_of([value])).items


def _same(a: Any, b: Any) -> Array:
    sized(_texts(a).size, _texts(b).size)
    is_same = np.frompyfunc(lambda x, y: isinstance(known(y), str) and text_of(x) == y, 2, 1)
    return is_same(_texts(a), _texts(b)).astype(bool)


def _matches(name: Any, names: Any, exact: str = "") -> Array:
    wanted, texts = text_of(name).rstrip(), [text_of(x).rstrip() for x in _texts(names).flat]
    return _found(np.array([[x == wanted if exact else x.startswith(wanted)] for x in texts]))


def _found(value: Any) -> Array:
    array = numbers(value)
    places = np.flatnonzero(array.ravel("F")) + 1.0
    return places.reshape(1, -1) if len(array) == 1 else places.reshape(-1, 1)


def _written(value: Any) -> str:
    """As `num2str`, which rounds."""
    if isinstance(value, str):
        return value
    x = float(numbers(value).item())
    digits = max(5, math.floor(math.log10(abs(x))) + 5) if x else 1
    return str(int(x)) if x.is_integer() else f"{x:.{digits}g}"


def _formatted(layout: Any, *values: Any) -> str:
    layout = text_of(layout).replace("\\n", "\n")
    if re.search(r"%[-+ 0#.\d]*(\d{3}|\*)", layout):
        raise ValueError
    items = [text_of(x) if isinstance(x, str | Cell) else numbers(x).item() for x in values]
    if re.search(r"%\d*[diu]", layout) and any(isinstance(x, float) and x % 1 for x in items):
        raise ValueError
    return layout % tuple(items)


def _case(value: Any, label: Any) -> bool:
    return any(_equal(value, option) for option in _texts(label).flat)


def _equal(a: Any, b: Any) -> bool:
    return bool(np.array_equal(numbers(a), numbers(b)))


def _has_field(structure: Any, name: Any) -> bool:
    """Dynare's own structures have more fields than are known here, and may lack empty ones."""
    value = dict.get(known(structure), text_of(name))
    if PARTIAL in structure and (value is None or 0 in shape_of(value)):
        raise LookupError
    return value is not None


def _mean_from_mode(mode: Any, variance: Any, shape: Any, lower: Any = 0, upper: Any = 1) -> float:
    """Dynare's routine for the gamma (shape 1) and the beta (shape 4)."""
    low, high, spread = (float(numbers(x).item()) for x in (lower, upper, variance))
    above = float(numbers(mode).item()) - low
    if whole_number(shape) == 1 and above > 0:
        return low + (above + math.sqrt(above**2 + 4 * spread)) / 2
    if whole_number(shape) != 4 or not 0 < above < high - low:
        raise ValueError
    # With a + b = 2 + k, the mean is (1 + k·mode)/(2 + k), and the variance falls with k.
    peak, spread, bounds = (
        above / (high - low),
        spread / (high - low) ** 2,
        [0.0, 1 / spread * (high - low) ** 2],
    )
    for _ in range(200):
        k = sum(bounds) / 2
        mean = (1 + k * peak) / (2 + k)
        bounds[mean * (1 - mean) / (3 + k) < spread] = k
    if spread >= 1 / 12:
        raise ValueError
    return low + (high - low) * mean


def _numeric(function: Callable[..., Any]) -> Callable[..., Array]:
    def applied(*arguments: Any) -> Array:
        arrays = [numbers(argument).astype(float) for argument in arguments]
        if len(arrays) != getattr(function, "nin", 1):
            raise TypeError
        sized(*np.broadcast_shapes(*(array.shape for array in arrays)))
        return np.atleast_2d(function(*arrays))

    return applied


def _columnwise(function: Callable[..., Any]) -> Callable[..., Array]:
    def applied(a: Array) -> Array:
        if a.size < 2:
            raise ValueError
        return function(a, axis=int(len(a) == 1), keepdims=True)

    return _numeric(applied)


def _cholesky(a: Array) -> Array:
    sized(*a.shape, 1 + len(a) // 100)
    return np.linalg.cholesky(a.T).T


_CONSTANTS = {"pi": math.pi, "eps": 2.0**-52, "true": True, "false": False, "isoctave": False}
_FILLINGS = {"zeros": 0.0, "ones": 1.0, "nan": math.nan, "NaN": math.nan, "NAN": math.nan}
_FILLINGS |= {"inf": math.inf, "Inf": math.inf, "INF": math.inf}
_NUMERIC: dict[str, Any] = {"floor": np.floor, "ceil": np.ceil, "fix": np.trunc, "mod": np.mod}
_NUMERIC |= {"rem": np.fmod, "gamma": special.gamma, "gammaln": special.gammaln, "log2": np.log2}
_NUMERIC |= {"erfinv": special.erfinv, "chol": _cholesky, "isinf": np.isinf, "isnan": np.isnan}
_NUMERIC |= {"round": lambda a: np.sign(a) * np.floor(abs(a) + 0.5), "isfinite": np.isfinite}

PURE: dict[str, Callable[..., Any]] = {
    **{name: partial(matrix, value) for name, value in _CONSTANTS.items()},
    **{name: partial(_filled, entry) for name, entry in _FILLINGS.items()},
    **{name: _numeric(function) for name, function in _NUMERIC.items()},
    **{name: partial(_extreme, name) for name in ("min", "max")},
    "sum": partial(_along, partial(binary, "+")),
    "prod": partial(_along, partial(binary, ".*")),
    "any": lambda a: _along(partial(binary, "|"), binary("~=", a, 0)) if matrix(a).size else False,
    "all": lambda a: _along(partial(binary, "&"), binary("~=", a, 0)) if matrix(a).size else True,
    "mean": _mean,
    "std": _columnwise(partial(np.std, ddof=1)),
    "var": _columnwise(partial(np.var, ddof=1)),
    "median": _columnwise(np.median),
    "eye": lambda *lengths: np.eye(*_filled(0.0, *lengths).shape),
    "diag": _diagonal,
    "inv": lambda a: solved(matrix(a), np.eye(*matrix(a).shape)),
    "transpose": lambda a: matrix(a).T,
    "power": partial(binary, ".^"),
    "linspace": lambda a, b, n: np.linspace(
        numbers(a).item(), numbers(b).item(), sized(whole_number(n))[0]
    )[None],
    "reshape": lambda a, *n: matrix(a).reshape(_filled(0.0, *n).shape, order="F"),
    # A complex number is NaN here, and so fails as a steady state without these tests.
    "real": matrix,
    "imag": lambda a: binary("*", 0, a),
    "isreal": lambda a: matrix(a).dtype == object or not np.isnan(numbers(a)).any(),
    "double": matrix,
    "size": _size,
    "length": lambda a: max(shape_of(a)) if min(shape_of(a)) else 0,
    "numel": lambda a: math.prod(shape_of(a)),
    "rows": lambda a: shape_of(a)[0],
    "columns": lambda a: shape_of(a)[1],
    "isempty": lambda a: min(shape_of(a)) == 0,
    "isequal": _equal,
    "not": lambda a: binary("==", a, 0),
    "case": _case,
    "find": _found,
    "strcmp": _same,
    "strmatch": _matches,
    "ismember": lambda a, b: (
        _same(a, b).any() if isinstance(a, str) else _same(_texts(a).item(), b).any()
    ),
    "deblank": lambda a: a if shape_of(a)[0] > 1 else text_of(a).rstrip(),
    "strtrim": lambda a: a if shape_of(a)[0] > 1 else text_of(a).strip(),
    "char": lambda a: Cell(a.items, True) if shape_of(a)[0] > 1 else text_of(a),
    "cellstr": lambda a: Cell(_texts(a)),
    "strcat": lambda *parts: joined([text_of(part).rstrip() for part in parts], 1),
    "int2str": lambda a: str(whole_number(a)),
    "num2str": _written,
    "sprintf": _formatted,
    "filesep": lambda: "/",
    "fullfile": lambda *parts: "/".join(map(text_of, parts)),
    "struct": lambda *pairs: dict(zip(map(text_of, pairs[::2]), pairs[1::2], strict=True)),
    "isfield": _has_field,
    "mode_and_variance_to_mean": _mean_from_mode,
    "fieldnames": lambda structure: cell_of(list(dict.keys(known(structure)))),
    "deal": lambda *values: values * (100 if len(values) == 1 else 1),
    # Either answer leads to a solver, and all solvers are one here.
    "user_has_matlab_license": lambda _: True,
    "matlab_ver_less_than": lambda _: False,
}


def pure_function(name: str, count: int) -> Callable[..., Any] | None:
    """The function of this name for so many arguments. A tuple from it is several outputs."""
    if name == "isnan" or name == "isinf":
        # What is undefined in a steady state fails there in any case.
        return lambda a: PURE[name](np.zeros(a.shape) if matrix(a).dtype == object else a)
    if name in PURE:
        return PURE[name]
    if name.lower() in ("min", "max"):
        return PURE[name.lower()]
    if function := FUNCTIONS.get((name.lower(), count)):
        return partial(entrywise, function)
    return None
