"""The browser's check finds each kind of fault, and no other."""

from PIL import Image

from browser import report_faults


def test_each_fault_is_found(tmp_path):
    Image.new("RGB", (2, 2)).save(tmp_path / "whole.png")
    (tmp_path / "damaged.png").write_text("not an image")
    (tmp_path / "good.html").write_text(
        '<h1 id="here"></h1><a href="#here"></a><a href="bad.html"></a><img src="whole.png">'
    )
    (tmp_path / "bad.html").write_text(
        '<a href="good.html#here"></a><a href="good.html#elsewhere"></a><a href="gone.csv"></a>'
        '<img src="gone.png"><img src="damaged.png"><link rel="stylesheet" href="gone.css">'
        # The browser requests neither of these: one is no script, and no element has that class.
        '<script type="text/plain" src="https://example.invalid/far.js"></script>'
        "<style>.unused { background: url(https://example.invalid/far.png) }</style>"
    )
    assert sorted(report_faults(tmp_path)) == [
        "bad.html: broken anchor: good.html#elsewhere",
        "bad.html: broken image: damaged.png",
        "bad.html: broken image: gone.png",
        "bad.html: broken link: gone.csv",
        "bad.html: missing resource: gone.css",
        "bad.html: remote resource: far.js",
        "bad.html: remote resource: far.png",
    ]


def test_what_is_cut_off_is_found_at_its_width(tmp_path):
    (tmp_path / "wide.html").write_text(
        '<p id="far" style="width: 500px">Text</p>'
        '<details id="shut"><div style="overflow-x: auto"><p style="width: 900px">Text</p></div>'
    )
    assert sorted(report_faults(tmp_path)) == [
        "wide.html: cut off on a phone: div in shut",
        "wide.html: cut off on a phone: p in far",
        "wide.html: cut off on a tablet: div in shut",
    ]
