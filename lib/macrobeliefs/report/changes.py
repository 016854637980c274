"""Explain the difference between two folders of results."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.report.revisions import Row, observable_revisions, series_revisions
from macrobeliefs.storage.files import read_json

_VARIANT_FILES = ("observables.csv", "mode.json")


def describe_changes(old: Path, new: Path) -> str:
    """Compare two folders of an effort, of a study or of a variant, part by part."""
    before, after = _parts(old), _parts(new)
    shared = sorted(before & after)
    if not shared:
        cause = f"shares no study or variant with {new}. Give two folders of the same depth."
        raise InputError(cause, old)
    sections = [
        f"Only in {folder}: {', '.join(part.as_posix() for part in sorted(own))}"
        for folder, own in ((old, before - after), (new, after - before))
        if own
    ]
    for study in dict.fromkeys(part.parent for part in shared):
        names = [part.name for part in shared if part.parent == study]
        try:
            sections += _study_changes(old / study, new / study, study, names)
        except (OSError, ValueError, KeyError) as error:
            cause = f"cannot be compared with {new / study}: a result file is damaged ({error})."
            raise InputError(cause, old / study) from None
    return "\n\n".join(sections)


def _parts(folder: Path) -> set[Path]:
    """The folders of variants and of studies' data, relative to `folder`."""
    if not folder.is_dir():
        raise InputError("is not a folder.", folder)
    files = [file for name in (*_VARIANT_FILES, "data/series.json") for file in folder.rglob(name)]
    if not files:
        raise InputError("holds no results.", folder)
    return {file.parent.relative_to(folder) for file in files}


def _study_changes(old: Path, new: Path, study: Path, parts: Sequence[str]) -> Iterator[str]:
    """`parts` are the shared folders within the study. A variant on its own is called ""."""
    variants = [name for name in parts if name != "data"]
    if "data" in parts:
        frames = [_observables(folder / name) for folder in (old, new) for name in variants]
        samples = [frame.index for frame in frames if len(frame)]
        yield _section(study, "series", series_revisions(old / "data", new / "data", samples))
    for name in variants:
        revised = observable_revisions(_observables(old / name), _observables(new / name))
        yield _section(study / name, "observables", revised)
        if _both_have(old / name, new / name, "mode.json"):
            yield _section(study / name, "estimates", _moves(old / name, new / name))
    if ranked := [name for name in variants if _both_have(old / name, new / name, "mdd.csv")]:
        yield _section(study, "log marginal data densities", _rankings(old, new, ranked))


def _section(place: Path, subject: str, rows: Sequence[Row]) -> str:
    title = f"{place.as_posix()}: {subject}" if place.parts else subject.capitalize()
    if not rows:
        return f"{title} are unchanged."
    fullest = max(rows, key=len)
    table = pd.DataFrame(rows, columns=list(fullest), dtype=object).fillna("")
    table = table.loc[:, (table != "").any()]
    lines = table.to_string(index=False).splitlines()
    return "\n".join([title, *(f"  {line}".rstrip() for line in lines)])


def _both_have(old: Path, new: Path, file: str) -> bool:
    return (old / file).exists() and (new / file).exists()


def _observables(variant: Path) -> pd.DataFrame:
    if not (file := variant / "observables.csv").exists():
        return pd.DataFrame()
    return pd.read_csv(file, dtype=object).set_index("period").astype(float)


def _moves(old: Path, new: Path) -> list[Row]:
    """Each parameter's mode and mean, the largest move in old posterior deviations first."""
    sampled = _both_have(old, new, "summary.csv")
    before, after = _estimates(old, sampled).align(_estimates(new, sampled))
    if before.equals(after):
        return []
    table = pd.DataFrame({"old mode": before["mode"], "new mode": after["mode"]})
    if sampled:
        table = table.assign(**{"old mean": before["mean"], "new mean": after["mean"]})
    shown = table.map("{:.4g}".format, na_action="ignore")
    if sampled:
        moved = (after["mean"] - before["mean"]) / before["sd"]
        shown["move in old sd"] = moved.map("{:+.2f}".format, na_action="ignore")
        shown = shown.loc[moved.abs().sort_values(ascending=False).index]
    return shown.rename_axis("parameter").reset_index().to_dict("records")


def _estimates(variant: Path, sampled: bool) -> pd.DataFrame:
    modes = pd.DataFrame({"mode": read_json(variant / "mode.json")["parameters"]})
    if not sampled:
        return modes
    return modes.join(pd.read_csv(variant / "summary.csv", index_col="parameter")[["mean", "sd"]])


def _rankings(old: Path, new: Path, variants: Sequence[str]) -> list[Row]:
    before, after = _ranked(old, variants), _ranked(new, variants)
    if before.equals(after):
        return []
    return [
        {
            "variant": name,
            "old": "{log_mdd:.2f} ± {standard_error:.2f}{doubt}".format(**before.loc[name]),
            "new": "{log_mdd:.2f} ± {standard_error:.2f}{doubt}".format(**after.loc[name]),
            "change": f"{after.at[name, 'log_mdd'] - before.at[name, 'log_mdd']:+.2f}",
            "old rank": before.at[name, "rank"],
            "new rank": after.at[name, "rank"],
        }
        for name in after.sort_values(["data", "log_mdd"], ascending=[True, False]).index
    ]


def _ranked(study: Path, variants: Sequence[str]) -> pd.DataFrame:
    """Each variant's best estimate, and its rank among those that explain the same data."""
    rows, doubts = {}, []
    for name in variants:
        methods = pd.read_csv(study / name / "mdd.csv", index_col="method")
        best = "bridge" if "bridge" in methods.index else methods.index[-1]
        rows[name] = methods.loc[best, ["log_mdd", "standard_error"]].astype(float)
        doubts.append(" (in dispute)" * bool(methods.loc[best].get("disagreement", False)))
    table = pd.DataFrame(rows).T.assign(doubt=doubts)
    table["data"] = pd.factorize(pd.Series([_observables(study / n).to_csv() for n in variants]))[0]
    rivals = table.groupby("data")["log_mdd"]
    ranks, counts = rivals.rank(method="min", ascending=False), rivals.transform("size")
    table["rank"] = [f"{rank:.0f} of {count}" for rank, count in zip(ranks, counts, strict=True)]
    return table
