import shlex

import pytest
from click.testing import CliRunner

from cfst.cli.main import cli


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Run a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda line: CliRunner().invoke(cli, shlex.split(line), catch_exceptions=False)
