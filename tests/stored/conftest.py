import shutil

import pytest

from tests.stored.samples import VERSION_2
from tests.workbook.com_server import Server


@pytest.fixture(scope="session")
def server():
    server = Server()
    yield server
    server.close()


@pytest.fixture
def copy_of_version_2(tmp_path, monkeypatch):
    """Work in a copy of the samples, so that nothing is written among them."""
    folder = shutil.copytree(VERSION_2, tmp_path / "version_2")
    monkeypatch.chdir(folder)
    return folder
