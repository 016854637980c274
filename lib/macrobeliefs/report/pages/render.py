"""Static pages that work offline: HTML, and the scorecard as Markdown."""

import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from macrobeliefs.storage.files import write_text
from macrobeliefs.version import __version__

_TEMPLATES = {
    "index": "index.html.j2",
    "study": "study.html.j2",
    "scorecard": "scorecard.md.j2",
}  # the first two on base.html.j2, with claims.html.j2, story.html.j2 and report.css
_PACKAGES = ("numpy", "scipy", "numba", "pandas", "arviz", "matplotlib", "snakemake")


def write_page(path: Path, template: str, **content: Any) -> None:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=select_autoescape(["html.j2"]),
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    environment.filters["markdown"] = markdown_text
    page = environment.get_template(_TEMPLATES[template])
    write_text(path, page.render(version=__version__, **content))


def markdown_text(text: str) -> str:
    """Text on one line, which Markdown shows as it stands."""
    return re.sub(r"([\\`*_\[\]<>|&$~#])", r"\\\1", " ".join(text.split()))


def versions() -> dict[str, str]:
    found = {"macrobeliefs": __version__, "Python": platform.python_version()}
    return found | {name: metadata.version(name) for name in _PACKAGES}
