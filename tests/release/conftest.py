import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from cfst.cli.main import cli


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    """An empty working folder but for a copy of the examples."""
    shutil.copytree(Path(__file__).parents[2] / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    return tmp_path


@pytest.fixture
def command(workspace):
    return lambda *arguments: CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
