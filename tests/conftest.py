import os
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers
from threadpoolctl import threadpool_limits

from common import ROOT
from macrobeliefs.cli import main
from processes import environment

os.environ["MACROBELIEFS_OFFLINE"] = "1"
os.environ.pop("MACROBELIEFS_DATA", None)
os.environ.update(environment(ROOT / "lib"))  # for the Snakemake that `compare` starts

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],  # a first example may compile a kernel
)
settings.load_profile("seeded")
# Hypothesis also draws literals from whichever modules are loaded, which would make the examples
# depend on the tests that ran before.
providers._get_local_constants = lambda: providers._local_constants


# By the start of a test's path. The quick ones need few kernels, and start no Snakemake.
QUICK = (
    "cli/test_check",
    "cli/test_loglik",
    "cli/test_progress",
    "data/",
    "filters/test_kalman",
    "likelihoods/test_rational",
    "model/",
    "report/test_claims",
    "report/test_ranking",
    "report/test_table",
    "solvers/test_rational",
    "test_checkpoints",
    "test_packaging",
    "test_portability",
    "workflow/test_grouping",
)
LONG = ("workflow/", "comparison/", "test_docs", "release_0_1/", "studies/", "cli/test_estimate")


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    """Long tests go first and quick ones last, so that no worker is left alone at the end."""

    def rank(item):
        path = item.path.relative_to(ROOT / "tests").as_posix()
        return 2 if path.startswith(QUICK) else 0 if path.startswith(LONG) else 1

    for item in items:
        if rank(item) == 2:
            item.add_marker("quick")
    items.sort(key=rank)


@pytest.fixture(autouse=True, scope="session")
def one_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture
def rng():
    return np.random.default_rng(0)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(monkeypatch, capsys):
    """Run `macrobeliefs` in this process. A traceback would surface as the test's own failure."""

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["macrobeliefs", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Outcome(ending.value.code, *capsys.readouterr())

    return run
