"""At draft effort, the tasks of one folder are one job."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from macrobeliefs.estimation import bvar
from macrobeliefs.estimation.digests import digest
from macrobeliefs.estimation.estimation import generator
from macrobeliefs.estimation.timelines import artificial
from macrobeliefs.storage.files import write_text
from macrobeliefs.workflow.tasks.grouping import grouped
from macrobeliefs.workflow.tasks.task import Task


def study_at(effort, folder):
    return SimpleNamespace(name="s", folder=folder, config=SimpleNamespace(effort=effort, seed=3))


@pytest.fixture
def tasks(tmp_path):
    """Listed before the task that it needs."""
    data, first = tmp_path / "data.csv", tmp_path / "a" / "first.csv"
    return [
        Task("second", bvar.forecast, (tmp_path / "a" / "parts" / "second.csv",), (data, first)),
        Task("other", bvar.forecast, (tmp_path / "b" / "other.csv",), (first,)),
        Task("first", artificial.draw, (first,), (data,), {"periods": 5}),
    ]


def test_each_part_runs_after_its_inputs_and_with_its_own_seed(tasks, tmp_path, monkeypatch):
    def append(inputs, outputs, rng, periods=""):
        write_text(outputs[0], f"{inputs[-1].read_text()} {periods} {rng.random()}")

    joined, alone = grouped(study_at("draft", tmp_path), tasks)
    assert (joined.inputs, alone) == ((tmp_path / "data.csv",), tasks[1])
    assert set(joined.outputs) == {*tasks[0].outputs, *tasks[2].outputs}

    monkeypatch.setattr(artificial, "draw", append)
    monkeypatch.setattr(bvar, "forecast", append)
    write_text(joined.inputs[0], "data")
    joined.function(list(joined.inputs), list(joined.outputs), None, **joined.arguments)
    first, second = (str(generator(3, f"s/{name}").random()) for name in ("first", "second"))
    assert tasks[0].outputs[0].read_text().split() == ["data", "5", first, second]


def test_the_digest_follows_the_arguments_and_the_code_of_each_part(tasks, tmp_path, monkeypatch):
    def of(tasks):
        return digest(grouped(study_at("draft", tmp_path), tasks)[0].arguments)

    before = of(tasks)
    assert of([*tasks[:2], replace(tasks[2], arguments={"periods": 6})]) != before
    monkeypatch.setattr(
        "macrobeliefs.workflow.tasks.grouping.code_digest", lambda module: "changed"
    )
    assert of(tasks) != before


@pytest.mark.parametrize("effort", ["standard", "paper"])
def test_greater_efforts_keep_their_parallel_jobs(tasks, tmp_path, effort):
    assert grouped(study_at(effort, tmp_path), tasks) == tasks
