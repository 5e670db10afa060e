"""A notebook as a Markdown page, with its outputs."""

import html
import os
import shutil
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def _shown(output: nbformat.NotebookNode) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        image = "".join(data["image/png"].split())
        return f'<img alt="The figure that this cell draws" src="data:image/png;base64,{image}">'
    if "text/html" in data:
        return data["text/html"]
    return f"<pre>{html.escape(output.get('text') or data.get('text/plain', ''))}</pre>"


def markdown(path: Path) -> str:
    """A notebook that was saved without outputs is run first, in a copy of its folder."""
    notebook = nbformat.read(path, as_version=4)
    if not any(cell.get("outputs") for cell in notebook.cells):
        with tempfile.TemporaryDirectory() as scratch:
            shutil.copytree(path.parent, scratch, dirs_exist_ok=True)
            client = NotebookClient(notebook, resources={"metadata": {"path": scratch}})
            client.execute(env=os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"})
    blocks = []
    for cell in notebook.cells:
        blocks.append(f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source)
        blocks += [f'<div class="output">{_shown(output)}</div>' for output in cell.get("outputs", [])]
    blocks.append(f"This page is the notebook `docs/tutorials/{path.name}`, which you can run in Jupyter.")
    return "\n\n".join(blocks)
