"""These tests use the installed package, and the command in STEENROD or on the path."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
HOSTILE = "</script><b>&_%$\\"


def program(name):
    """A program that a test needs. Under CI it must be there."""
    path = shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return os.path.abspath(path)


def public(name):
    path = ROOT.parent / "shared" / "public" / name
    if not path.exists():
        pytest.skip(f"{path} is not there")
    return path


def reference(name):
    lines = (ROOT / "reference" / name).read_text().splitlines()[1:]
    return [tuple(int(n) if n.lstrip("-").isdigit() else n for n in x.split(",")) for x in lines]


@pytest.fixture(scope="session")
def command():
    return program(os.environ.get("STEENROD", "steenrod"))


@pytest.fixture
def run(command, tmp_path):
    def run(words, *more):
        done = subprocess.run([command, *words.split(), *more], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.decode()

    return run


@pytest.fixture
def hostile(tmp_path):
    """A module whose name and whose cell's name are markup in every format."""
    import json

    module = {
        "p": 2,
        "type": "finite dimensional module",
        "name": HOSTILE,
        "gens": {HOSTILE: 0},
        "actions": [],
    }
    (tmp_path / "hostile.json").write_text(json.dumps(module))
    return "hostile.json"
