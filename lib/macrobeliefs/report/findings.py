"""A comparison's result in a few sentences, each computed from its files."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from macrobeliefs.analysis.checks.densities import COMOVEMENT, TOTAL
from macrobeliefs.analysis.checks.identification import defects
from macrobeliefs.report.controls import remaining_lead
from macrobeliefs.report.description import own_parameters
from macrobeliefs.report.leads import (
    IDENTIFICATION_FILE,
    TOO_FEW,
    Leads,
    densest_span,
    gains,
    leads,
    overall_responses,
    under_other_priors,
)
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import Table
from macrobeliefs.schemes.keys import CONTROLS

_STRENGTHS = {5: "very strong", 3: "strong", 1: "positive", 0: "weak"}  # Kass and Raftery (1995)
_POLICY_TITLE = re.compile(r"monetary|policy|interest|taylor", re.IGNORECASE)
_POLICY_NAME = re.compile(r"(e|eps|epsilon|eta|u|shock|shk)_?(r|m|i|mp|ms|nu)_?", re.IGNORECASE)
_HORIZON = 20
_FEW_PERIODS = 4
_WEAK = 1.0  # log points


def findings(
    results: Results,
    variants: list[str] | None = None,
    against: str | None = None,
    shock: str | None = None,
) -> Table:
    """Which model leads, how surely, where in the sample, and how it responds to policy."""
    found = leads(results, variants, against)
    answers: dict[str, Iterator[str]] = {"Which leads": iter([TOO_FEW])}
    if found.others:
        best, second = found.models[:2]
        rival = second if best == found.baseline else found.baseline
        answers = {
            "Which leads": _which(results, found, rival),
            "How surely": _how_surely(results, found, rival),
            "Where": _where(results, found, rival),
            "What it changes": _responses(results, best, rival, shock),
        }
    answers["With switching volatility"] = iter(remaining_lead(results))
    answers["Benchmark"] = _benchmarks(results, found)
    rows = [(question, " ".join(sentences)) for question, sentences in answers.items()]
    return Table(pd.DataFrame([row for row in rows if row[1]], columns=["question", "finding"]))


def _number(value: float) -> str:
    return f"{value:.1f}".replace("-", "−")


def _gap(found: Leads, one: str, other: str) -> float:
    return found.table["lead"][one] - found.table["lead"][other]


def _which(results: Results, found: Leads, rival: str) -> Iterator[str]:
    (best, second, *_), label = found.models, results.labels
    text = f"{label[best]} has the highest marginal data density of {len(found.models)} models. "
    text += f"It is {_gap(found, best, second):.1f} log points ahead of {label[second]}"
    if rival != second:
        text += f", and {_gap(found, best, rival):.1f} ahead of {label[rival]}"
    yield f"{text}."
    schemes = [x for x in found.others if results.families.get(x) != CONTROLS]
    if results.families.get(best) == CONTROLS and schemes:
        name, gap = label[schemes[0]], _gap(found, best, schemes[0])
        yield f"It is only a control. The best other scheme, {name}, is {gap:.1f} behind."


def _how_surely(results: Results, found: Leads, rival: str) -> Iterator[str]:
    (best, second, *_), label = found.models, results.labels
    lead, error = (
        _gap(found, best, second),
        np.hypot(*found.table["standard_error"][[best, second]]),
    )
    involved = list(dict.fromkeys([best, second, rival]))
    if disputed := [label[name] for name in involved if results.is_disputed(name)]:
        yield f"Not at all: estimates of the density of {' and '.join(disputed)} disagree."
    elif not lead > 2 * error:
        yield f"The first place may be chance, since the simulation error is {error:.2f}."
    else:
        strength = next(word for limit, word in _STRENGTHS.items() if lead > limit)
        yield f"That is {strength} evidence for the first place (simulation error {error:.2f})."
    if loose := [label[name] for name in involved if not results.converged(name)]:
        yield f"The chains have not converged for {', '.join(loose)}."
    if best in results.hindsight:
        yield "Its first beliefs rest on the whole sample, which flatters it."
    yield from _other_priors(results, best, _gap(found, best, second), label[second])
    table = pd.read_csv(results.folder / IDENTIFICATION_FILE, index_col="parameter")
    if faults := defects(table[table["variant"] == best]):
        yield f"It is not identified: {'; '.join(faults)}."


def _other_priors(results: Results, best: str, lead: float, second: str) -> Iterator[str]:
    if not (own := own_parameters(results.models[best])):
        return
    changes = under_other_priors(results, best, own)
    known = [
        f"{_number(lead + x.change)} with {name} priors"
        for name, x in changes.items()
        if not x.doubt
    ]
    if known:
        yield f"Its lead over {second} would be {' and '.join(known)} on its own parameters."
    if doubtful := [name for name, x in changes.items() if x.doubt]:
        yield f"The draws cannot tell what {' or '.join(doubtful)} priors would do."


def _where(results: Results, found: Leads, rival: str) -> Iterator[str]:
    best, label = found.models[0], results.labels[rival]
    table = gains(results, best, rival)
    total, lead = table[TOTAL].sum(), _gap(found, best, rival)
    if lead < _WEAK and total < _WEAK:
        yield f"It fits the data about as well as {label}, so there is no gain to date."
        return
    if total < lead / 2:
        yield (
            f"Its fit to the data adds {_number(total)} to its lead over {label}. The other "
            f"{lead - total:.1f} come from estimates that its priors find less surprising."
        )
        return
    span, top = densest_span(table[TOTAL]), table[TOTAL].idxmax()
    yield (
        f"Against {label}, it pays {abs(total - lead):.1f} {'more' if total > lead else 'less'} "
        f"for its parameters, and fits the data {total:.1f} log points better."
    )
    if len(span) == 1:
        yield f"{top} alone gives {span.sum():.1f} of that gain, so the lead rests on one period."
    else:
        text = f"Half of that gain comes from {span.index[0]} to {span.index[-1]}"
        if len(span) <= _FEW_PERIODS:
            yield f"{text}, so the lead rests on {len(span)} of {len(table)} periods."
        else:
            yield f"{text}, and no period gives more than {top}, with {table[TOTAL].max():.1f}."
    if len(table.columns) > 3:
        parts = table.drop(columns=TOTAL).sum()
        name = str(parts.idxmax())
        source = "how the observables move together" if name == COMOVEMENT else results.title(name)
        yield f"The largest part, {parts.max():.1f}, is from {source}."


def policy_shock(results: Results, shocks: list[str]) -> str | None:
    """The one that its long name, or else its name, marks as the shock to monetary policy."""
    titled = [
        x
        for x in shocks
        if _POLICY_TITLE.search(title := results.title(x)) and "fiscal" not in title.lower()
    ]
    return next(iter(titled or [x for x in shocks if _POLICY_NAME.fullmatch(x)]), None)


def _responses(results: Results, best: str, rival: str, shock: str | None) -> Iterator[str]:
    """The two observables whose largest responses differ most, in their standard deviations."""
    own, other = (
        overall_responses(results, name)
        .query(f"horizon <= {_HORIZON}")
        .set_index(["shock", "variable", "horizon"])
        for name in (best, rival)
    )
    if own.empty or other.empty:  # a timeline has responses only for each of its structures
        return
    scales = results.observables(best).std()
    largest, rivals = (
        table["median"].groupby(["shock", "variable"]).agg(lambda x: x.iloc[x.abs().argmax()])
        for table in (own, other)
    )
    gaps = (abs(largest - rivals).unstack() / scales).dropna(axis=1, how="all").dropna()
    shocks = [name for name in results.models[best].shocks if name in gaps.index]
    if not shocks or (shock and shock not in shocks):
        return
    if not (shock := shock or policy_shock(results, shocks)):
        shock = str(gaps.max(axis=1).idxmax())
        yield "No shock is named after policy, so this is the one whose effects differ most."
    parts, are_apart = list[str](), False
    for variable in gaps.loc[shock].nlargest(2).index:  # type: ignore[call-arg]
        ours, theirs = (x.xs(shock).xs(variable) for x in (own, other))
        are_apart |= ((ours["q05"] > theirs["q95"]) | (ours["q95"] < theirs["q05"])).any()
        whose = "" if parts else f" under {results.labels[rival]}"
        parts.append(
            f"of {results.title(variable)} is {_largest(ours['median'])}, "
            f"against {_largest(theirs['median'])}{whose}"
        )
    yield (
        f"After a shock of one standard deviation to {results.title(shock)}, the largest response "
        f"{'. That '.join(parts)}."
    )
    yield "The 90% bands " + (
        "do not overlap at some horizons." if are_apart else "overlap throughout."
    )


def _largest(path: pd.Series) -> str:
    when = int(path.abs().idxmax())
    size = f"{path[when]:+#.2g}".removesuffix(".")
    after = f"after {when} period{'s' * (when > 1)}" if when else "on impact"
    return f"{size.replace('-', '−')} {after}"


def _benchmarks(results: Results, found: Leads) -> Iterator[str]:
    for name in [x for x in found.table.index if x not in found.models][:1]:
        gap, best = _gap(found, name, found.models[0]), results.labels[found.models[0]]
        text = f"{results.labels[name]}, which has no economics, is {abs(gap):.1f} log points"
        if results.is_disputed(name):
            yield f"The density of {results.labels[name]} is in dispute."
        elif gap > 3:
            yield f"{text} ahead of {best}. So every model misses something in the data."
        else:
            yield f"{text} {'ahead of' if gap > 0 else 'behind'} {best}."
