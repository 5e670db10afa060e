import runpy

import pytest
from click.testing import CliRunner

from cfst.cli.main import cli


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command():
    return lambda *arguments: CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="session")
def ops():
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError) as error:
        pytest.skip(f"OpenSeesPy cannot be imported; it needs libblas3 and liblapack3 too ({error})")
    return ops


@pytest.fixture
def run(ops):
    """Runs an exported script, and gives its names."""
    return lambda path: runpy.run_path(str(path), run_name="__main__")
