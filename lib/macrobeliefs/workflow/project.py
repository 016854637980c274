"""The workflow, studies and data that come with the package, and copies of them."""

from collections.abc import Iterable
from pathlib import Path

from macrobeliefs.errors import InputError
from macrobeliefs.storage.files import write_bytes

WORKFLOW = ("Snakefile", "workflow/envs", "workflow/profiles", "profiles")
STUDIES = ("config", "data/us_snapshot", "examples")


def shipped_root() -> Path:
    """Inside the package if it came as a wheel, and otherwise the checkout."""
    package = Path(__file__).parents[1]
    return package / "shipped" if (package / "shipped").is_dir() else package.parents[1]


def installed_rules() -> str:
    """The file that a project's Snakefile includes."""
    return (shipped_root() / "workflow" / "rules" / "all.smk").as_posix()


def has_own_rules(folder: Path) -> bool:
    """Whether it has a copy of the rules from release 0.1.0, which `macrobeliefs.pipeline` runs."""
    return (folder / "Snakefile").is_file() and (folder / "workflow/rules/inference.smk").exists()


def shipped_files(parts: Iterable[str]) -> dict[str, bytes]:
    """The content of each file in these parts, by its path in a project."""
    root, found = shipped_root(), {}
    for part in parts:
        for file in [root / part, *sorted((root / part).rglob("*"))]:
            if file.is_file() and "__pycache__" not in file.parts:
                found[file.relative_to(root).as_posix()] = file.read_bytes()
    return found


def copy_project(folder: Path) -> None:
    """Make `folder` a runnable project. Nothing is written if another file is in the way."""
    files = shipped_files((*WORKFLOW, *STUDIES))
    if has_own_rules(folder):  # a project already, to which only missing files are added
        files = {name: content for name, content in files.items() if not (folder / name).exists()}
    for name, content in files.items():
        if (path := folder / name).exists() and (path.is_dir() or path.read_bytes() != content):
            cause = "exists and differs from the shipped file. Move it, or choose another folder."
            raise InputError(cause, path)
    for name, content in files.items():
        if not (folder / name).exists():
            write_bytes(folder / name, content)
