"""The tasks of a contributor, on any system. Each first builds .venv from the pins, if need be.

python dev.py quick    the tests that take two minutes
python dev.py test     all tests
python dev.py lint     the linters and type checks
python dev.py docs     the manual as a site, in site/
python dev.py draft    every study at draft effort
python dev.py pins     pin every dependency again, for all systems and Pythons at once; needs uv

Further arguments go to pytest or to Snakemake.
"""

import compileall
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).parent.resolve()
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if sys.platform == "win32" else "bin")

PYTEST = "pytest --numprocesses 2 --dist loadgroup"
SITE = "mkdocs build"  # which fails on a broken link
TASKS = {
    "quick": [f"{PYTEST} -m quick"],
    "test": [PYTEST],
    "lint": [
        "ruff check .",
        "ruff format --check .",
        "snakefmt --check Snakefile workflow",
        "snakemake --lint --config data=simulated",
        "mypy",
        "lint-imports --no-cache",
        SITE,
    ],
    "docs": [SITE],
    "draft": ["snakemake --config effort=draft --cores all"],
}
PINS = (
    "uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 "
    "--no-header --no-annotate --quiet --output-file requirements.txt"
)


def run(program: str, *arguments: str) -> None:
    print(program, *arguments, flush=True)
    if not (found := shutil.which(program, path=BIN) or shutil.which(program)):
        sys.exit(f"{program} is not installed.")
    if status := subprocess.call([found, *arguments], cwd=ROOT):
        sys.exit(status)


def install() -> None:
    stamp = VENV / "installed"
    changed = max((ROOT / name).stat().st_mtime for name in ("requirements.txt", "pyproject.toml"))
    if stamp.exists() and stamp.stat().st_mtime >= changed:
        return
    venv.create(VENV, with_pip=True, symlinks=sys.platform != "win32")
    pip = ("python", "-m", "pip", "install", "--quiet")
    run(*pip, "--requirement", "requirements.txt")
    run(*pip, "--no-deps", "--editable", ".")
    stamp.touch()


def main(task: str = "", *more: str) -> None:
    if task == "pins":
        return run(*PINS.split(), *more)
    if task not in TASKS:
        sys.exit(__doc__)
    install()
    compileall.compile_dir(ROOT / "lib", quiet=1)  # even where Python is told to write no bytecode
    if task != "draft":  # the tests read and write their own files in the default encoding
        os.environ.update(MACROBELIEFS_OFFLINE="1", PYTHONUTF8="1")
    for program, *arguments in map(str.split, TASKS[task]):
        run(program, *arguments, *more)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
