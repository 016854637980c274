"""The `macrobeliefs` command. Each subcommand imports what it needs when it runs."""

import os
import sys
from typing import Annotated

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
from macrobeliefs.version import __version__
from macrobeliefs.workflow.console.interruption import HOW_TO_RESUME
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


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"macrobeliefs {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    # BLAS is not loaded yet, so `running` cannot limit it. More threads only slow small products.
    for variable in ("OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):  # the second is Apple's
        os.environ.setdefault(variable, "1")
    has_checkpoints = sys.argv[1:2] in (["compare"], ["estimate"])
    with running(after_ctrl_c=HOW_TO_RESUME if has_checkpoints else "Interrupted."):
        app(windows_expand_args=False)  # or a * or a $ in an option would be replaced there
