"""The `macrobeliefs` command. Each subcommand imports what it needs when it runs."""

import os

import typer

from macrobeliefs.cli.assess import assess
from macrobeliefs.cli.bench import bench
from macrobeliefs.cli.check import check
from macrobeliefs.cli.compare import compare
from macrobeliefs.cli.data import data
from macrobeliefs.cli.diff import diff
from macrobeliefs.cli.estimate import estimate
from macrobeliefs.cli.identify import identify
from macrobeliefs.cli.init import init
from macrobeliefs.cli.loglik import loglik
from macrobeliefs.cli.series import series
from macrobeliefs.cli.shocks import decompose, forecast, smooth, variance_shares
from macrobeliefs.workflow.running import running

app = typer.Typer(
    help="Estimate macroeconomic models under rival schemes of expectations.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (compare, estimate, init, check, loglik, data, series, diff, bench):
    app.command()(command)
for analysis in (smooth, decompose, variance_shares, forecast, identify, assess):
    app.command()(analysis)


def main() -> None:
    # BLAS is not loaded yet, so `running` cannot limit it. More threads only slow small products.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    with running():
        app()
