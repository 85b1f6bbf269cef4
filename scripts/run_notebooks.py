"""Execute the notebooks and save their outputs; with --check, only execute them."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

for path in sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb")):
    print(path.name, flush=True)
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=600, record_timing=False, store_widget_state=False).execute()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            # A finished progress bar would show as an empty widget.
            widget = "application/vnd.jupyter.widget-view+json"
            cell.outputs = [
                output for output in cell.outputs if widget not in output.get("data", {})
            ]
    if "--check" not in sys.argv:
        nbformat.write(notebook, path)
