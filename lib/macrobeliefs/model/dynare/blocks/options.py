"""The options of `estimation`, whether the command sets them or MATLAB code does."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from macrobeliefs.model.dynare.matlab.evaluation import FAULTS
from macrobeliefs.model.dynare.matlab.values import (
    UnknownValue,
    matrix,
    numbers,
    text_of,
    whole_number,
)
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.options import EstimationOptions, Unsupported

# They steer the optimiser, the sampler or the output, or choose among ways to the same number.
_HARMLESS = re.compile(
    r"mh_\w+|mode_(compute|check\w*)|optim|mcmc_\w+|posterior_\w+|load_\w+|sub_draws|cova_compute"
    r"|\w*graph\w*|no(diagnostic|display|print|constant|corr|moments|functions)|constant|print|tex"
    r"|(silent|additional)_optimizer\w*|plot_priors|prior_trunc|huge_number|dirname|conf_sig|ar"
    r"|smoother\w*|smoothed_\w+|filter(ed)?_(vars|step_ahead|decomposition|covariance|algorithm)"
    r"|filtered_theoretical_moments_grid|updated_covariance|forecast\w*|bayesian_irf|\w*irf\w*"
    r"|moments_varendo|\w*variance_decomposition|contemporaneous_correlation|consider_\w+"
    r"|selected_variables_only|no_\w*(density|smoother|identification\w*)|geweke_\w+|taper_steps"
    r"|raftery_\w+|(diffuse_)?kalman_tol|riccati_tol|fast_kalman_filter|use_univariate_\w+|dr\w*"
    r"|keep_kalman_algo_\w+|rescale_prediction_error_covariance|lyapunov\w*|sylvester\w*|aim_solver"
    r"|solve_algo|analytic_derivation\w*|use_penalized_\w+|qz_zero_threshold|k_order_solver"
    r"|dsge_varlag|number_of_particles|resampling\w*|(proposal|distribution)_approximation"
    r"|nonlinear_filter_initialization|particle_filter_options|pruning|(one_sided_)?hp_\w+"
    r"|bandpass_filter|brooks_gelman_plotrows|save_tmp_file"
)
# With the value at which each leaves the posterior alone.
_UNSUPPORTED = dict.fromkeys(("dsge_var", "endogenous_prior", "heteroskedastic_filter"), 0)
_UNSUPPORTED |= {"order": 1}
_TEXTS = ("datafile", "mode_file", "xls_sheet", "xls_range")
_NUMBERS = {"first_obs", "nobs", "presample", "prefilter", "loglinear", "logdata", "lik_init"}
_NUMBERS |= {"diffuse_filter", "kalman_algo", "qz_criterium"}


def command_values(
    options: Mapping[str, str], place: Place
) -> tuple[dict[str, Any], list[Unsupported]]:
    """The fields of `options_` that an `estimation` sets, and its options that are not known."""
    fields: dict[str, Any] = {"order": matrix(1)}
    for name, text in options.items():
        if name in _TEXTS:
            fields[name] = text
        elif name in (*_NUMBERS, *_UNSUPPORTED):
            is_number = re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", text)
            fields[name] = matrix(float(text or 1)) if is_number or not text else {"text": text}
    if "dsge_var" in options:
        fields["dsge_var"] = matrix(1)
    unknown = [name for name in options if name not in fields and not _HARMLESS.fullmatch(name)]
    return fields, [Unsupported(name, *place) for name in unknown]


def estimation_options(
    fields: Mapping[str, Any],
    places: Mapping[str, Place],
    folder: Path,
    line: int | None,
    unsupported: list[Unsupported],
) -> EstimationOptions:
    """`fields` is `options_`, and `places` says where each field was last set."""
    unsupported, named = list(unsupported), []

    def read(
        name: str,
        usual: Any,
        convert: Callable[[Any], Any] = whole_number,
        valid: Callable[[Any], bool] = lambda x: True,
    ) -> Any:
        value = fields.get(name)
        if value is None or getattr(value, "size", 1) == 0:
            return usual
        try:
            if valid(result := convert(value)):
                named.extend([name] * (result != usual))
                return result
        except (UnknownValue, *FAULTS):
            pass
        unsupported.append(Unsupported(name, *places[name]))
        return usual

    def real(value: Any) -> float:
        return float(numbers(value).item())

    def path(name: str) -> Path | None:
        text = read(name, "", text_of)
        return folder / text.replace("\\", "/") if text else None

    for name, usual in _UNSUPPORTED.items():
        read(name, usual, valid=usual.__eq__)
    read("qz_criterium", 1, real, lambda x: abs(x - 1) < 1e-4)
    datafile, is_diffuse = path("datafile"), read("kalman_algo", 0) > 2
    wide_variance = read("Harvey_scale_factor", 10.0, real, lambda x: x > 0)
    named = ["kalman_algo"] * is_diffuse  # the others so far leave nothing out on their own
    lik_init = read("lik_init", 1, valid=lambda x: x in (1, 2, 3))
    is_diffuse |= bool(read("diffuse_filter", 0)) or lik_init == 3
    return EstimationOptions(
        line=line,
        datafile=datafile,
        xls_sheet=read("xls_sheet", "", lambda x: x if isinstance(x, str) else str(whole_number(x)))
        or None,
        xls_range=read("xls_range", "", text_of) or None,
        first_obs=read("first_obs", 1, valid=lambda x: x >= 1),
        nobs=read("nobs", None, valid=lambda x: x >= 1),
        presample=read("presample", 0, valid=lambda x: x >= 0),
        prefilter=bool(read("prefilter", 0)),
        loglinear=bool(read("loglinear", 0)),
        logdata=bool(read("logdata", 0)),
        start="diffuse" if is_diffuse else "wide" if lik_init == 2 else "stationary",
        wide_variance=wide_variance,
        mode_file=path("mode_file"),
        named=tuple(named),
        unsupported=tuple(unsupported),
    )
