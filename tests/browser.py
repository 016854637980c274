"""Open a report in headless Chromium, and list what is broken in it."""

import html
import json
import os
import re
import shutil
import subprocess
import tempfile
from itertools import product
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest

_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--hide-scrollbars",  # as on a phone
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",  # a page that asks for a remote file never gets out
    "--allow-file-access-from-files",  # so that the inspector can read its frames
]
# One page holds all others in frames, and writes down what the browser made of them.
_INSPECTOR = """<!doctype html><meta charset="utf-8">{frames}<pre></pre><script>
const all = (page, selector) => [...page.querySelectorAll(selector)];
const name = x => `${x.tagName.toLowerCase()} in ${x.closest("[id]")?.id ?? "the page"}`;
// What reaches beyond the window, or has more in it than it shows.
const isCut = (x, width) => x.getBoundingClientRect().right > width + 1 || (
  getComputedStyle(x).overflowX != "visible" && x.scrollWidth > x.clientWidth + 1);
const cut = page => {
  all(page, "details").forEach(x => x.open = true);
  const found = all(page, "body *").filter(x => isCut(x, page.documentElement.clientWidth));
  return found.filter(x => !found.includes(x.parentElement)).map(name);
};
const inspect = page => ({
  cut: cut(page),
  ids: all(page, "[id]").map(x => x.id),
  links: all(page, "a[href]").map(x => x.href),
  blank: all(page, "img").filter(x => !x.naturalWidth).map(x => x.src),
  resources: all(page, "[src], link[href]").map(x => x.src || x.href),
  styles: all(page, "style, [style]").map(x => x.getAttribute("style") || x.textContent).join(),
});
onload = () => document.querySelector("pre").textContent =
  JSON.stringify(all(document, "iframe").map(x => inspect(x.contentDocument)));
</script>"""


WIDTHS = {"laptop": 1280, "small laptop": 1120, "tablet": 768, "phone": 375}  # in pixels


def report_faults(report):
    """Broken links, anchors and images, remote resources, and what is cut off at any width."""
    files = sorted(Path(report).resolve().glob("*.html"))
    assert files, f"{report} has no pages"
    views = dict(zip(product(files, WIDTHS), _inspect(files), strict=True))
    pages, faults = {file: views[file, "laptop"] for file in files}, []
    for (file, screen), view in views.items():
        faults += [f"{file.name}: cut off on a {screen}: {x}" for x in dict.fromkeys(view["cut"])]
    for file, page in pages.items():
        styled = re.findall(r"""(?:url\(|@import\s+(?!url))["']?([^"')]+)""", page["styles"])
        found = [("broken image", url) for url in page["blank"]]
        for url in [*page["resources"], *styled]:
            if urlsplit(url).netloc:
                found.append(("remote resource", url))
            elif url.startswith("file:") and url not in page["blank"] and not _path(url).is_file():
                found.append(("missing resource", url))
        for url in (url for url in page["links"] if url.startswith("file:")):
            target, anchor = _path(url), unquote(urlsplit(url).fragment)
            if not target.is_file():
                found.append(("broken link", url))
            elif anchor and target in pages and anchor not in pages[target]["ids"]:
                found.append(("broken anchor", url))
        faults += [f"{file.name}: {fault}: {url.rpartition('/')[2]}" for fault, url in found]
    return faults


def _path(url):
    return Path(url2pathname(urlsplit(url).path))


def _inspect(files):
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (browser := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("Chromium is not on PATH")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        inspector = Path(folder) / "inspector.html"
        frames = "".join(
            f'<iframe src="{file.as_uri()}" width="{width}"></iframe>'
            for file, width in product(files, WIDTHS.values())
        )
        inspector.write_text(_INSPECTOR.replace("{frames}", frames), "utf-8")
        options = [*_FLAGS, *as_root, f"--user-data-dir={folder}/profile", "--dump-dom"]
        done = subprocess.run(
            [browser, *options, inspector.as_uri()],
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
    found = re.search(r"<pre>(.+?)</pre>", done.stdout, re.DOTALL)
    assert found, done.stderr
    return json.loads(html.unescape(found[1]))
