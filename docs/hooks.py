"""MkDocs hooks, which give the site its notebooks and its mathematics without any download."""

import html
import json
import re
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.files import File, Files

_FORMULA = re.compile(
    r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>([.,;:)]*)', re.DOTALL
)


def on_files(files: Files, config: Any) -> Files:
    """A page beside each notebook, which stays there to be downloaded."""
    for notebook in [file for file in files if file.src_uri.endswith(".ipynb")]:
        parts = []
        for cell in json.loads(notebook.content_string)["cells"]:
            text = "".join(cell["source"])
            parts.append(f"```python\n{text}\n```" if cell["cell_type"] == "code" else text)
        parts.append(f"[Download this notebook](./{notebook.name}.ipynb){{download}}")
        page = notebook.src_uri.removesuffix(".ipynb") + ".md"
        files.append(File.generated(config, page, content="\n\n".join(parts)))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    return re.sub(r"\.ipynb\)(?!{download})", ".md)", markdown)


def on_page_content(content: str, **_: Any) -> str:
    """Browsers draw MathML themselves. Punctuation stays on the line of its formula."""

    def as_mathml(found: re.Match[str]) -> str:
        display = "block" if found[1] == "div" else "inline"
        formula = convert(html.unescape(found[2]), display=display)
        return f'<{found[1]} class="arithmatex">{formula}{found[3]}</{found[1]}>'

    return _FORMULA.sub(as_mathml, content)
