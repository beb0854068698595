import pytest

from planner.files.formats import csv_file
from tests.support.files import read
from tests.support.networks import write_folder


@pytest.fixture(params=["row by row", "columnar"])
def folder(request, tmp_path, monkeypatch):
    """Writes the standard small network with some tables replaced, for each of the two CSV parsers."""
    if request.param == "columnar":
        monkeypatch.setattr(csv_file, "COLUMNAR_FROM_BYTES", 0)
    return lambda **tables: write_folder(tmp_path / "network", **tables)


@pytest.fixture
def clean(tmp_path):
    return read(write_folder(tmp_path / "clean"))
