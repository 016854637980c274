import io

import openpyxl
import pytest

from macrobeliefs.data.readers import sheets
from macrobeliefs.errors import InputError
from macrobeliefs.storage.text import MAX_BYTES, read_text


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_is_the_same_however_it_was_saved(encoding, newline, write):
    text = "var y; // Jääskelä – £\nend;\n"
    assert read_text(write(text.replace("\n", newline).encode(encoding))) == text


def test_what_is_not_a_text_file_is_refused(write, tmp_path):
    large = write("", "large.csv")
    with large.open("wb") as stream:
        stream.truncate(MAX_BYTES + 1)
    for path, cause in [
        (tmp_path / "absent.csv", "no such file"),
        (tmp_path, "is a folder"),
        (write(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "picture.csv"), "binary"),
        (write("text".encode("utf-16")[:-1], "cut.csv"), "damaged"),
        (large, "limit of 100 MB"),
    ]:
        with pytest.raises(InputError, match=cause) as refusal:
            read_text(path)
        assert refusal.value.file == path


def far_corner():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: "\n ,\n", "is empty"),
        (lambda: "<!DOCTYPE html><html>Not found</html>", "web page"),
        (lambda: far_corner()[:900], "not a readable workbook"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "not a readable workbook"),
        (lambda: 'date,x,note\n2008Q1,1,"open\n2008Q2,2,\n', "line 2: a quotation mark"),
        (lambda: "1,2\n" * (sheets.MAX_ROWS + 1), "beyond the limits"),
        (lambda: "1," * sheets.MAX_COLUMNS + "1\n", "beyond the limits"),
        (far_corner, "beyond the limits"),
    ],
)
def test_what_is_not_a_table_is_refused(content, cause, write):
    with pytest.raises(InputError, match=cause):
        sheets.load_sheets(write(content()))
