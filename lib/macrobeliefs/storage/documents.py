"""Read YAML files into validated objects, with errors that name the line."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.storage.text import read_text

Schema = TypeVar("Schema", bound=BaseModel)
Keys = Sequence[str | int]


class _Loader(yaml.SafeLoader):
    """YAML 1.1 would read the period 2008:4 as a number in base 60, and 2008-10-01 as a date."""

    def integer_or_period(self, node: Any) -> int | str:
        return node.value if ":" in node.value else self.construct_yaml_int(node)


_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda loader, node: node.value)
_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.integer_or_period)


class Document:
    """A YAML file that remembers the line of each key."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines: dict[tuple[str, ...], int] = {}
        try:
            text = read_text(path)
            self._index(yaml.compose(text, _Loader), ())
            self.content = yaml.load(text, _Loader) or {}
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else None
            raise InputError(f"is not valid YAML: {error.problem}.", path, line) from None
        except (yaml.YAMLError, RecursionError) as error:
            raise InputError(f"is not valid YAML: {error}.", path) from None
        if not isinstance(self.content, dict):
            raise InputError("should hold keys with values, such as 'model: nkpc'.", path)

    def _index(self, node: yaml.Node | None, keys: tuple[str, ...]) -> None:
        if len(self.lines) > 100_000:
            raise InputError("has too many keys.", self.path)
        if isinstance(node, yaml.MappingNode):
            for key, value in node.value:
                here, line = (*keys, str(key.value)), key.start_mark.line + 1
                if here in self.lines:
                    cause = f"'{key.value}' is given twice, first in line {self.lines[here]}."
                    raise InputError(cause, self.path, line)
                self.lines[here] = line
                self._index(value, here)

    def line(self, keys: Keys) -> int | None:
        """The line of the deepest of these nested keys that the file has."""
        found: tuple[str, ...] = ()
        for key in map(str, keys):
            found = (*found, key) if (*found, key) in self.lines else found
        return self.lines.get(found)

    @contextmanager
    def at(self, *keys: str) -> Iterator[None]:
        """Place at these keys any refusal that names no file."""
        try:
            yield
        except InputError as error:
            if error.file:
                raise
            raise InputError(error.cause, self.path, self.line(keys)) from None

    def validate(self, schema: type[Schema], content: Any, *keys: str) -> Schema:
        """Check `content`, which stands under `keys` in this file."""
        return validated(schema, content, self.path, keys, self.line)


def validated(
    schema: type[Schema],
    content: Any,
    origin: str | Path,
    keys: Keys = (),
    line_of: Callable[[Keys], int | None] = lambda keys: None,
) -> Schema:
    """Check `content`, which stands under `keys` in a file or an option of the command line."""
    try:
        return schema.model_validate(content)
    except ValidationError as failure:
        error = min(failure.errors(), key=lambda e: e["type"] != "extra_forbidden")
        place = (*keys, *error["loc"])
        raise InputError(_explain(error, place, schema), origin, line_of(place)) from None


def _explain(error: Mapping[str, Any], place: Keys, schema: type[BaseModel]) -> str:
    name = ".".join(str(key) for key in place if "[" not in str(key))
    if error["type"] == "extra_forbidden":
        described = schema.model_json_schema()
        sections = (described, *described.get("$defs", {}).values())
        known = {key for section in sections for key in section.get("properties", ())}
        key = str(place[-1])
        return f"'{name}' is not a known key.{did_you_mean(key, sorted(known - {key}))}"
    if error["type"] == "missing":
        return f"'{name}' is missing."
    if error["type"] == "value_error":
        return f"{name}: {error['ctx']['error']}".removeprefix(": ").rstrip(".") + "."
    return f"'{name}' cannot be {error['input']!r}. {error['msg']}."


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it, through nested mappings."""
    result = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if nested else value
    return result
