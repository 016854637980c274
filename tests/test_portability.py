"""What would fail under Windows or macOS alone. Ruff bans the modules and names that they lack."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import pandas as pd
import pytest

from common import AUTOREGRESSION, ROOT
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.digests import digest
from macrobeliefs.storage import files
from macrobeliefs.storage.documents import validated
from macrobeliefs.workflow.planning.config import Study
from macrobeliefs.workflow.project import STUDIES, WORKFLOW, shipped_files
from macrobeliefs.workflow.rules import with_slashes
from macrobeliefs.workflow.running import running
from processes import LIKE_WINDOWS, environment

SOURCES = [*(ROOT / "lib").rglob("*.py"), *(ROOT / "workflow").rglob("*.py"), ROOT / "dev.py"]
USE_WRITE_TEXT = "use write_text of storage/files.py, for UTF-8 and plain newlines"


def fault_of(call):
    """Why a call behaves otherwise on another system, if it does."""
    is_method = isinstance(call.func, ast.Attribute)
    name = call.func.attr if is_method else getattr(call.func, "id", "")
    owner = ast.unparse(call.func.value) if is_method else ""
    keys = {keyword.arg: keyword.value for keyword in call.keywords}
    texts = [x.value for x in [*call.args, keys.get("mode")] if isinstance(x, ast.Constant)]
    if is_method and name == "write_text" and owner != "files" and "newline" not in keys:
        return USE_WRITE_TEXT
    if name == "to_csv" and call.args and "lineterminator" not in keys:
        return USE_WRITE_TEXT
    if name in ("symlink_to", "hardlink_to"):
        return "copy the file, since Windows lets few users make links"
    if name == "ProcessPoolExecutor" and "spawn" not in ast.unparse(call):
        return "give it multiprocessing.get_context('spawn')"
    if name == "strftime" and any("%-" in str(text) for text in texts):
        return "Windows does not know %-"
    if name == "open":
        is_binary = any(re.fullmatch(r"[rwax+]*b\+?", str(text)) for text in texts)
        is_text = not is_binary and owner not in ("archive", "Image", "os", "tarfile", "webbrowser")
    else:
        reads = is_method and name == "read_text" and not call.args
        is_text = (
            reads or name in ("FileHandler", "TextIOWrapper") or is_subprocess_text(owner, keys)
        )
    is_named = "encoding" in keys or "utf-8" in texts
    return "name the encoding, which is not UTF-8 by default" if is_text and not is_named else None


def is_subprocess_text(owner, keys):
    return owner == "subprocess" and bool({"text", "universal_newlines", "errors"} & keys.keys())


def faults_in(source):
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    return [(call.lineno, fault) for call in calls if (fault := fault_of(call))]


def test_no_call_in_the_source_depends_on_the_system():
    assert [
        f"{file.relative_to(ROOT)}, line {line}: {fault}"
        for file in SOURCES
        for line, fault in faults_in(file.read_text("utf-8"))
    ] == []


@pytest.mark.parametrize(
    ("bad", "good"),
    [
        ("path.read_text()", "path.read_text('utf-8')"),
        ("path.write_text(text, 'utf-8')", "write_text(path, text)"),
        ("open(name)", "open(name, 'rb')"),
        ("path.open('w')", "path.open('w', encoding='utf-8')"),
        ("frame.to_csv(path)", "write_text(path, frame.to_csv())"),
        ("subprocess.run(x, text=True)", "subprocess.run(x, encoding='utf-8')"),
        ("ProcessPoolExecutor(2)", "ProcessPoolExecutor(2, get_context('spawn'))"),
        ("path.symlink_to(other)", "shutil.copy(other, path)"),
        ("day.strftime('%-d')", "day.strftime('%d')"),
    ],
)
def test_the_check_tells_such_calls_from_sound_ones(bad, good):
    assert faults_in(bad) and not faults_in(good)


def misread_patterns(source):
    """Before Python 3.11.5, `(?:...)*+` keeps what a failed repetition read, unlike `(?>...)*+`."""
    for node in ast.walk(ast.parse(source)):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = "".join(str(part.value) if isinstance(part, ast.Constant) else "x" for part in parts)
        opened = []
        for token in re.finditer(r"\\.|\[(?:\\.|[^\]])+\]|\(\?>|\(|\)(?:[*+?]\+)?", text):
            if token[0][0] == "(":
                opened.append(token[0])
            elif token[0][0] == ")" and opened and opened.pop() == "(" and len(token[0]) > 1:
                yield text


def test_no_pattern_is_misread_by_the_python_of_debian_12():
    assert [text for file in SOURCES for text in misread_patterns(file.read_text("utf-8"))] == []
    assert list(misread_patterns('rf"(?:{a}|(?!end;)[^)])*+end;"'))
    assert not list(misread_patterns('rf"(?>{a}|(?!end;)[^)])*+end;"'))


def test_shipped_files_have_names_and_line_ends_for_every_system():
    shipped = shipped_files((*WORKFLOW, *STUDIES, "workflow", "lib"))
    assert len({name.lower() for name in shipped}) == len(shipped)
    forbidden = re.compile(r'[<>:"|?*]|(^|/)(con|prn|aux|nul)(\.|/|$)', re.IGNORECASE)
    assert [name for name in shipped if forbidden.search(name)] == []
    # Snakemake reads its profiles in the locale's encoding.
    assert [
        name for name, text in shipped.items() if "profiles/" in name and not text.isascii()
    ] == []


def test_tables_and_their_digests_are_the_same_under_windows(tmp_path, monkeypatch):
    table = pd.DataFrame({"π": [1.5, 2.0]})
    before = digest(table)
    monkeypatch.setattr(os, "linesep", "\r\n")
    assert "\r\n" in table.to_csv()
    files.write_text(tmp_path / "table.csv", table.to_csv())
    assert (tmp_path / "table.csv").read_bytes() == ",π\n0,1.5\n1,2.0\n".encode()
    assert digest(table) == before


def test_snakemake_gets_no_backslashes():
    assert with_slashes([PureWindowsPath(r"results\draft\a.csv")]) == ["results/draft/a.csv"]


@pytest.mark.parametrize("refusals", [2, 3])
def test_a_file_that_is_open_elsewhere_is_waited_for_and_then_named(
    tmp_path, monkeypatch, refusals
):
    answers, replace = iter(range(refusals, -1, -1)), Path.replace

    def as_under_windows(scratch, path):
        if next(answers):
            raise PermissionError(13, "Access is denied")
        replace(scratch, path)

    files.write_text(file := tmp_path / "ranking.csv", "old")
    monkeypatch.setattr(Path, "replace", as_under_windows)
    monkeypatch.setattr(files, "_PAUSES", (0, 0))
    if refusals == 2:
        files.write_text(file, "new")
    else:
        with pytest.raises(InputError, match=r"ranking\.csv: Access is denied.*open in Excel"):
            files.write_text(file, "new")
    assert [x.read_bytes() for x in tmp_path.iterdir()] == [b"new" if refusals == 2 else b"old"]


def test_a_result_that_cannot_be_deleted_is_named_without_a_traceback(capsys):
    with pytest.raises(SystemExit, match="1"), running():
        raise PermissionError(13, "The file is being used by another process", "ranking.csv")
    assert re.match(r"ranking\.csv: The file is .* open in Excel", capsys.readouterr().err)


@pytest.mark.parametrize(
    ("system", "names", "cause"),
    [
        ("darwin", ["ar", "AR"], "'ar' and 'AR' would share their files"),
        ("win32", ["ar", "AR"], "'ar' and 'AR' would share their files"),
        ("win32", ["aux"], "Windows allows no file with the name 'aux'"),
    ],
)
def test_variants_that_a_system_cannot_store_are_refused_there(monkeypatch, system, names, cause):
    study = {"title": "A study", "variants": dict.fromkeys(names)}
    monkeypatch.setattr(sys, "platform", "linux")
    validated(Study, study, "study.yaml")
    monkeypatch.setattr(sys, "platform", system)
    with pytest.raises(InputError, match=cause):
        validated(Study, study, "study.yaml")


@pytest.mark.parametrize(
    ("console", "printed"), [(None, "π − é"), ("ascii", r"\u03c0 \u2212 \xe9")]
)
def test_any_character_can_be_printed_in_any_locale(console, printed):
    code = f"from macrobeliefs.workflow.running import running\nwith running(): print({'π − é'!a})"
    variables = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    variables.pop("PYTHONIOENCODING", None)
    variables |= {"PYTHONIOENCODING": console} if console else {}
    output = subprocess.check_output([sys.executable, "-c", code], env=variables)
    assert output.decode().strip() == printed


def test_a_model_with_accents_is_read_from_a_folder_with_accents(tmp_path):
    (folder := tmp_path / "Mes données").mkdir()
    text = AUTOREGRESSION.replace("var y;", "var y (long_name='Écart π');").replace("\n", "\r\n")
    (folder / "modèle.mod").write_bytes(text.encode())
    done = subprocess.run(
        [sys.executable, "-m", "macrobeliefs", "check", folder / "modèle.mod"],
        env=environment(ROOT / "lib") | LIKE_WINDOWS,
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr
