import nbformat
import pytest
from nbclient import NotebookClient
from support import ROOT


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def texts(notebook):
    return [out.data["text/plain"] for out in outputs(notebook) if "execute" in out.output_type]


@pytest.mark.parametrize("name", ["one_day", "forecasting", "portfolio", "outliers"])
def test_it_is_stored_with_the_outputs_that_it_gives(name):
    stored, fresh = (nbformat.read(ROOT / f"notebooks/{name}.ipynb", 4) for _ in range(2))
    NotebookClient(
        fresh, timeout=300, resources={"metadata": {"path": ROOT / "notebooks"}}
    ).execute()
    assert any("image/png" in output.get("data", {}) for output in outputs(stored))
    assert not any(output.output_type == "stream" for output in outputs(stored))
    assert texts(stored) == texts(fresh) != []
