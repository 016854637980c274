"""Digests of code and of content, which decide what is compiled or run again."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^\s*from macrobeliefs((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)
_RESOURCES = (".lark", ".j2", ".css")


def content_digest(content: Any) -> str:
    """A short digest of anything that JSON can hold, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


@cache
def code_digest(*modules: str) -> str:
    """A digest of the named modules of this package, and of all that they import from it.

    Imports are found by their text, `from macrobeliefs... import ...`, also inside functions.
    A grammar, template or style sheet counts when a module beside it names it.
    """
    found: set[Path] = set()
    waiting = [file for module in modules if (file := _file_of(module.split(".")[1:]))]
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            waiting += _used_by(file)
    digest = hashlib.sha256()
    for file in sorted(found):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


def _file_of(parts: list[str]) -> Path | None:
    path = _PACKAGE.joinpath(*parts)
    candidates = (path / "__init__.py", path.with_suffix(".py"))
    return next((file for file in candidates if parts and file.is_file()), None)


@cache
def _used_by(file: Path) -> tuple[Path, ...]:
    if file.suffix != ".py":
        return ()
    text = file.read_text(encoding="utf-8")
    used: list[Path | None] = []
    for module, names in _IMPORT.findall(text):
        parts = module.split(".")[1:]
        used.append(_file_of(parts))
        if _PACKAGE.joinpath(*parts).is_dir():
            used += [_file_of([*parts, name]) for name in re.findall(r"\w+", names)]
    used += [
        beside
        for beside in file.parent.iterdir()
        if beside.suffix in _RESOURCES and beside.name in text
    ]
    return tuple(path for path in used if path)
