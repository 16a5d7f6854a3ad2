import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from izvod.app.cli import main

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["IZVOD_LANGUAGE"] = "en"
os.environ["IZVOD_TRACEBACK"] = "1"
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.fail.Keyring"

settings.register_profile(
    "seeded", derandomize=True, max_examples=60, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"


def pytest_runtest_setup(item):
    if item.get_closest_marker("corpus") and not CORPUS.is_dir():
        pytest.skip(f"the corpus of real files is not at {CORPUS}")


@pytest.fixture(scope="session")
def corpus():
    return CORPUS


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch):
    """No test sees the developer's settings, or another test's."""
    monkeypatch.setenv("IZVOD_HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.setenv("IZVOD_LANGUAGE", "en")


@dataclass
class Outcome:
    status: int
    stdout: bytes
    err: str

    @property
    def out(self):
        return self.stdout.decode()


@pytest.fixture
def izvod(capsysbinary):
    """Runs the command line in this process."""

    def run(*arguments):
        capsysbinary.readouterr()
        status = main([str(argument) for argument in arguments])
        captured = capsysbinary.readouterr()
        return Outcome(status, captured.out, captured.err.decode())

    return run
