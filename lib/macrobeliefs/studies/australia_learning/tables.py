"""The tables that are this paper's own."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from macrobeliefs.model.priors import make_prior
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.kinds import describe_prior
from macrobeliefs.report.tables.table import Table, format_number
from macrobeliefs.studies.australia_learning.stored import (
    BELIEFS,
    NAMES,
    chance_of_lower_gain,
    half_life,
    responses_at,
    stored_responses,
)
from macrobeliefs.workflow.exhibits import StudyResults

_WORLD = {"world_output": "output", "world_prices": "prices", "world_rate": "interest rate"}
_SYMBOLS = {
    f"{name}_{sector}": rf"{tex}^{sector}"
    for sector in "dm"
    for name, tex in (("lambda", r"\lambda"), ("mu_f", r"\mu_f"), ("mu_b", r"\mu_b"))
}
_GAINS = (
    "Where the gain breaks, gain_2 is that from 1993. In equation (22), gain_0 is that of the term "
    "for the whole sample."
)
_OTHER_PRIORS = [
    make_prior("gamma", 0.5, 0.45),
    make_prior("gamma", 2.0, 1.8),
    make_prior("uniform", low=0.0, high=10.0),
]


def footnote(study_results: Results) -> str:
    """Under every table: which series stand for the world."""
    series = pd.read_csv(study_results.folder / "data" / "provenance.csv").set_index("name")["code"]
    if not series.index.isin(list(_WORLD)).any():
        return "The world series are simulated."
    parts = [
        f"your own {what}" if series[name] == name else f"US {what} ({series[name]})"
        for name, what in _WORLD.items()
    ]
    return f"The world is {', '.join(parts)}. The paper uses G7 aggregates."


def reduced_form(values: Mapping[str, float]) -> dict[str, float]:
    """The Phillips curves' slopes, and forward and backward weights: equation (9)."""
    beta, omega, found = values["beta"], values["omega"], {}
    for sector in "dm":
        theta = values[f"theta_{sector}"]
        scale = theta + omega * (1 - theta * (1 - beta))
        found[f"lambda_{sector}"] = (1 - omega) * (1 - theta) * (1 - theta * beta) / scale
        found[f"mu_f_{sector}"], found[f"mu_b_{sector}"] = beta * theta / scale, omega / scale
    return found


def phillips_curves(results: Results, variants: list[str]) -> Table:
    """Reduced-form coefficients at the posterior means."""
    columns: dict[tuple[str, str], list] = {("", "coefficient"): list(_SYMBOLS)}
    quantities: dict[tuple[str, str], float] = {}
    for variant in variants:
        ours = reduced_form({**results.models[variant].values, **results.summary(variant)["mean"]})
        columns[results.labels[variant], "ours"] = [ours[name] for name in _SYMBOLS]
        columns[results.labels[variant], "published"] = [
            results.printed(variant, x) for x in _SYMBOLS
        ]
        quantities |= {(variant, name): value for name, value in ours.items()}
    note = (
        "The slope, and the forward and backward weights, for domestic goods (d) and imports (m)."
    )
    return Table(pd.DataFrame(columns), [note], _SYMBOLS, quantities)


def prior_effects(results: Results, variants: list[str], quarters: int = 20) -> Table:
    """How far looser priors move the responses. `variants` are pairs: tight, then loose."""
    rows, quantities = [], {}
    for shock, title in (("e_r", "Monetary policy"), ("e_a", "Productivity")):
        for variable in list(NAMES)[1:]:
            row: dict[tuple[str, str], object] = {
                ("", "shock"): title,
                ("", "variable"): NAMES[variable],
            }
            for pair in zip(variants[::2], variants[1::2], strict=True):
                tight, loose = (
                    stored_responses(results, v, shock).loc[variable][:quarters] for v in pair
                )
                gaps = {
                    "median": loose["median"] - tight["median"],
                    "width": (loose["q95"] - loose["q05"]) - (tight["q95"] - tight["q05"]),
                }
                for measure, gap in gaps.items():
                    key, label = f"{shock}.{variable}.{measure}", results.labels[pair[0]]
                    row[label, measure] = quantities[pair[0], key] = gap.abs().sum()
                    row[label, f"published {measure}"] = results.printed(pair[0], key)
            rows.append(row)
    note = f"Absolute changes in the median and in the 90% band's width, summed over {quarters} "
    return Table(
        pd.DataFrame(rows), [note + "quarters. The paper states no units."], quantities=quantities
    )


def gains(results: Results, variants: list[str]) -> Table:
    """The gain in each variant, and the probability that it falls where it breaks."""
    rows, notes = [], []
    for variant in variants:
        summary, mode = results.summary(variant), results.mode(variant)["parameters"]
        for name in (name for name in summary.index if name.startswith("gain")):
            ours = {"mode": mode[name], **summary.loc[name, ["mean", "sd", "q05", "q95"]]}
            row = {("", "variant"): results.labels[variant], ("", "gain"): name}
            row |= {("Ours", key): value for key, value in ours.items()}
            printed = {
                key: results.printed(variant, f"{name}.{key}") for key in ours if key != "mean"
            }
            rows.append(row | {("Published", key): value for key, value in printed.items()})
        if "gain_2" in mode:
            lower = chance_of_lower_gain(results, variant)[0]
            notes.append(
                f"{results.labels[variant]}: the later gain is lower with probability {lower:.2f}."
            )
    return Table(pd.DataFrame(rows), [_GAINS, *notes])


def gain_modes(results: Results, variants: list[str]) -> Table:
    """Every mode that the search for it has found, with its gains."""
    rows, runs = [], []
    for variant in variants:
        stored = results.mode(variant)
        runs.append(str(stored["optimiser_runs"]))
        for mode in stored["modes"]:
            row = {"variant": results.labels[variant], "log posterior": mode["log_posterior"]}
            row |= {"share of the mass": mode.get("mass", np.nan), "runs": mode["climbs"]}
            rows.append(row | {n: x for n, x in mode["parameters"].items() if n.startswith("gain")})
    note = (
        f"The variants had {', '.join(runs)} optimiser runs, from gains of several orders of "
        "magnitude. Each mode is shown with the number of runs that ended there. Shares follow "
        "from Laplace's approximation."
    )
    return Table(pd.DataFrame(rows), [note, _GAINS])


def first_beliefs(results: Results, variant: str, rational: str) -> Table:
    """The fit of learning with its own first beliefs, and with those of each rational mode."""
    own, rival = results.mode(variant), results.mode(rational)
    rows = [["As adopted", own["parameters"]["gain"], own["log_posterior"], own["laplace"]]]
    for row in results.task_table().itertuples():
        source = f"{results.labels[rational]}: mode {row.mode}, with {row.mass:.0%} of the mass"
        rows.append([source, row.gain, row.log_posterior, row.laplace])
    frame = pd.DataFrame(rows, columns=["first beliefs", "gain", "log posterior", "Laplace"])
    frame["lead over rational"] = frame["Laplace"] - rival["laplace_all_modes"]
    note = (
        f"Each row is one mode of '{results.labels[variant]}'. Laplace's approximation to the log "
        "marginal density is rough when the gain is near zero: the table of marginal densities "
        "shows by how much."
    )
    return Table(frame, [note])


def half_lives(results: StudyResults, readings: dict[str, str]) -> Table:
    """`readings` names a variant with learning for each. It starts from the rational one."""
    rows, notes = [], ["A response has halved once it stays below half its largest value."]
    for label, variant in readings.items():
        for at, where in (("published", "published means"), ("mode", "our modes")):
            for beliefs, paths in responses_at(results, variant, at, "e_r").items():
                lives = {NAMES[name]: half_life(paths[name]) for name in list(NAMES)[2:]}
                rows.append({"reading": label, "at": where, "scheme": BELIEFS[beliefs], **lives})
        mode = results.mode(variant)
        rival = results.mode(str(results.study.variants[variant].start_from))
        notes.append(
            f"{label}: at our mode of '{results.labels[variant]}', habit is "
            f"{mode['parameters']['eta']:.2f}, and Laplace's log marginal density is "
            f"{format_number(mode['laplace_all_modes'])}, against "
            f"{format_number(rival['laplace_all_modes'])} under rational expectations."
        )
    return Table(pd.DataFrame(rows), notes)


def error_priors(results: Results, variants: list[str]) -> Table:
    """Log marginal data densities under other priors for the measurement errors, by reweighting."""
    columns = {}
    for variant in variants:
        model, draws = results.models[variant], results.draws(variant)
        errors = {name: draws[name].ravel() for name in model.observables}
        adopted = sum(model.priors[name].log_density(x) for name, x in errors.items())
        values, shares = [results.mdd(variant)["log_mdd"]["bridge"]], [1.0]
        for prior in _OTHER_PRIORS:
            logs = np.asarray(sum(prior.log_density(x) for x in errors.values()) - adopted)
            values.append(values[0] + logsumexp(logs) - np.log(logs.size))
            shares.append(np.exp(2 * logsumexp(logs) - logsumexp(2 * logs)) / logs.size)
        label = results.labels[variant]
        columns[label, "log density"], columns[label, "effective share"] = values, shares
    frame = pd.DataFrame(columns)
    frame.insert(
        0,
        ("", "prior"),
        list(map(describe_prior, [model.priors[model.observables[0]], *_OTHER_PRIORS])),
    )
    note = "The first prior is the adopted one. The others reweight its draws, of which the "
    return Table(frame, [note + "effective share remains."])
