"""Record what release 0.1.0 does. Never run this on later code: see README.md."""

import inspect
import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import pandas as pd

import macrobeliefs as mb
from release_0_1 import cases
from release_0_1.cases import LONG, SHORT, labelled
from release_0_1.tools import (
    RECORDED,
    SMALL_DATA,
    SMALL_MODEL,
    environment,
    files_in,
    macrobeliefs,
    outputs,
    snakemake,
    unpack,
)

RELEASE = "13d987b"
CHECKOUT = Path(mb.__file__).resolve().parents[2]
# Of no use to a later run, and full of the recording machine's paths.
LEFT_OUT = re.compile(r"\.log$|__pycache__|^\.snakemake/(?!metadata/|options\.json)")


def store(name, content):
    """A line for each case."""
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items()]
    (RECORDED / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def rounded(content):
    if isinstance(content, dict):
        return {key: rounded(value) for key, value in content.items()}
    return round(content, 9) if isinstance(content, float) else content


def pack(name, folder):
    def anonymous(entry):
        entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
        return entry

    places = [str(place).encode() for place in (folder.parent, CHECKOUT, sys.prefix, Path.home())]
    with tarfile.open(target := RECORDED / f"{name}.tar.xz", "w:xz") as archive:
        for file in sorted(files_in(folder)):
            if not LEFT_OUT.search(file):
                content = (folder / file).read_bytes()
                assert not any(place + b"/" in content for place in places), file
                archive.add(folder / file, file, filter=anonymous)
    assert target.stat().st_size < 1_000_000


def posterior(folder):
    """The numbers in a variant's files."""
    mode = json.loads((folder / "mode.json").read_text())
    assert len(mode["modes"]) == 1
    summary = pd.read_csv(folder / "summary.csv", index_col="parameter")
    found = {
        "mode": mode["parameters"],
        "log_posterior": mode["log_posterior"],
        "summary": labelled(summary[["mean", "sd", "median", "q05", "q95"]]),
        "mdd": pd.read_csv(folder / "mdd.csv", index_col="method")["log_mdd"].to_dict(),
        "columns": {
            file.name: list(pd.read_csv(file, nrows=0)) for file in sorted(folder.glob("*.csv"))
        },
        "mode_keys": list(mode),
    }
    if (folder / "paths.csv").exists():
        paths = pd.read_csv(folder / "paths.csv", index_col="period")
        found["paths"] = labelled(paths.iloc[[10, 40, -1]].select_dtypes("number"))
        responses = pd.read_csv(folder / "impulse_responses.csv").fillna({"regime": ""})
        responses = responses.query("variable == 'pi' and horizon <= 1 and regime != 'uncertain'")
        responses = responses.set_index(["regime", "horizon", "variable", "shock"])
        found["responses"] = labelled(responses[["mean", "median", "q05", "q95"]])
    if (folder / "forecasts.csv").exists():
        forecasts = pd.read_csv(folder / "forecasts.csv", index_col=["period", "variable"])
        found["forecasts"] = labelled(forecasts[["actual", "mean", "q05", "q95", "log_score"]])
    return rounded(found)


def init(scratch):
    macrobeliefs("init", scratch / "init").succeeded()
    pack("init", scratch / "init")
    mb.load_model(SMALL_MODEL).simulate(80, seed=4).round(3).to_csv(SMALL_DATA)


def exact(scratch):
    release = unpack("init", scratch / "release")
    store("models", {name: rounded(cases.exact_numbers(release, name)) for name in cases.MODELS})
    for name in cases.MODELS:  # a likelihood that magnifies rounding errors cannot be pinned
        model, data = cases.us_model(release, name), release / "examples/us_data.csv"
        a, b = (model.log_likelihood(data, {"tau": tau}) for tau in (3, 3 + 1e-12))
        assert a == b or abs(a - b) < 1e-8, (name, a, b)
    printed = {}
    for name, call in cases.loglik_calls(release).items():
        printed[f"loglik {name}"] = labelled(macrobeliefs(*call).table())
    for name, call in cases.series_calls(release).items():
        values = macrobeliefs(*call).table().set_index("period")
        ends = labelled(values.iloc[[0, 1, -1]])
        printed[f"series {name}"] = {"rows": len(values), "sum": values["value"].sum(), **ends}
    store("commands", printed)
    calls = ["load_model", "estimate", "compare", "Fit.plot", "Fit.save", "Model.under"]
    calls += ["Model.solve", "Model.impulse_responses", "Model.simulate"]
    calls += ["Model.log_likelihood", "Model.estimate"]
    signatures = {}
    for name in calls:
        owner, _, member = name.rpartition(".")
        arguments = inspect.signature(getattr(getattr(mb, owner) if owner else mb, member))
        signatures[name] = [
            [a.name, a.kind.name, *([] if a.default is a.empty else [a.default])]
            for a in arguments.parameters.values()
        ]
    store("signatures", signatures)


def simulations(scratch):
    found = {}
    for name in cases.SMALL_MODELS:
        model = cases.small_model(name)
        moments = pd.DataFrame([cases.simulated_moments(model, seed) for seed in range(40)])
        found[name] = rounded(labelled(moments.agg(["mean", "std"])))
    store("simulations", found)


def posteriors(scratch):
    for name in cases.SMALL_MODELS:
        fit = cases.small_model(name).estimate(SMALL_DATA, effort="draft", settings=LONG)
        fit.save(scratch / name)
    cases.own_fit(LONG, "mixture").save(scratch / "own")
    macrobeliefs(*cases.estimate_call(scratch / "command", LONG)).succeeded()
    names = [*cases.SMALL_MODELS, "own", "command"]
    store("posteriors", {name: posterior(scratch / name) for name in names})


def fits(scratch):
    for name in ("rational", "switching", "ar"):
        fit = cases.small_model(name).estimate(SMALL_DATA, effort="draft", settings=SHORT)
        fit.save(scratch / "fits" / name)
    cases.own_fit(SHORT, "mixture").save(scratch / "fits" / "own")
    pack("fits", scratch / "fits")
    macrobeliefs(*cases.estimate_call(scratch / "estimate")).succeeded()
    pack("estimate", scratch / "estimate")


def killed(scratch):
    """The kill comes at the first checkpoint after the proposal, so within the chains."""
    folder = scratch / "killed"
    # A checkpoint holds the model file's path, which must be a relative one.
    shutil.copy(SMALL_MODEL, scratch)
    call = [SMALL_MODEL.name if x == SMALL_MODEL else x for x in cases.estimate_call(folder.name)]
    command = [Path(sys.executable).with_name("macrobeliefs"), *call]
    variables = os.environ | environment() | {"MACROBELIEFS_CHECKPOINT_SECONDS": "0"}
    state, proposal = folder / "checkpoints/estimate/state", folder / "chains/proposal.json"
    with subprocess.Popen(list(map(str, command)), cwd=scratch, env=variables) as process:
        while not (proposal.exists() and state.stat().st_mtime > proposal.stat().st_mtime):
            assert process.poll() is None
            time.sleep(0.0005)
        process.kill()
    assert state.exists() and not (folder / "summary.csv").exists()
    pack("killed", folder)


def compare(scratch):
    folder = scratch / "compare"
    macrobeliefs(*cases.compare_call(folder, "rational,ar,bvar")).succeeded()
    pack("compare", folder)


def targets(scratch):
    """By folder, the files that the default target makes, without those that only jobs read."""
    project, found = unpack("init", scratch / "project"), {}
    cases.add_every_key(project)
    for file in sorted(outputs(snakemake(project, *cases.EVERY_STUDY))):
        folder, _, name = file.rpartition("/")
        if not {"chains", "tasks"} & set(folder.split("/")):
            found.setdefault(folder, []).append(name)
    store("targets", found)


if __name__ == "__main__":
    parts = ["lib", "Snakefile", "workflow", "profiles", "config", "data", "examples"]
    if subprocess.run(["git", "diff", "--quiet", RELEASE, "--", *parts], cwd=CHECKOUT).returncode:
        sys.exit(f"{CHECKOUT} is not release 0.1.0 ({RELEASE}), so nothing is recorded.")
    for step in (init, exact, simulations, posteriors, fits, killed, targets, compare):
        if step.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as scratch:
                step(Path(scratch))
