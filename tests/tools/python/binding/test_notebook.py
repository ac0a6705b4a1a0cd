import json
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from harness import PACKAGE_FOLDER, ROOT
from sellers import PRICES, run


def test_the_notebook_shows_a_bar_a_summary_and_a_figure(tmp_path, monkeypatch):
    kernel = tmp_path / "kernels/ours"  # whatever Python the user's own kernels start
    kernel.mkdir(parents=True)
    (kernel / "kernel.json").write_text(json.dumps({
        "argv": [sys.executable, "-B", "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "env": {"PYTHONPATH": str(PACKAGE_FOLDER)}, "display_name": "ours", "language": "python"}))
    for name in "JUPYTER_PATH", "IPYTHONDIR":
        monkeypatch.setenv(name, str(tmp_path))
    notebook = nbformat.read(ROOT / "examples/own-policy.ipynb", as_version=4)
    NotebookClient(notebook, kernel_name="ours", timeout=600).execute(cwd=tmp_path)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}) for output in outputs]
    printed = "".join(output.get("text", "") for output in outputs)
    assert "100%|" in printed or any("widget" in kind for each in shown for kind in each)
    assert "Warning" not in printed
    assert any("<th>exponent</th>" in each.get("text/html", "") for each in shown)
    assert any("image/png" in each for each in shown)


def test_the_manuals_generator():
    examples = (ROOT / "docs/guides/policies.md").read_text().split("```python\n")
    scope = {}
    exec(examples[2].split("```")[0], scope)
    result = run(scope["two_stage"], keys={"market": {**PRICES, "types": {"kind": "uniform"}}})
    # With uniform types a price x earns x(1 - x).
    explored = 1e6 * sum(0.25 - i / 20 * (1 - i / 20) for i in range(1, 20))
    assert result["mine"].parts[-1, -1, 0] == pytest.approx(explored)
