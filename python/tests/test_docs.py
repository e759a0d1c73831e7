"""The examples in the README, the docs and the command's help."""

import doctest
import os
import re
import shutil
import subprocess

import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_all(lines, command, folder):
    shutil.copytree(ROOT / "examples", folder / "examples")
    path = os.path.dirname(command) + os.pathsep + os.environ["PATH"]
    environment = {**os.environ, "PATH": path, "HOME": str(folder)}
    subprocess.run(["bash", "-exc", "\n".join(lines)], cwd=folder, env=environment, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page(page, command, tmp_path, monkeypatch):
    # Blocks marked `console` install, build or take long, and are left out.
    text = page.read_text()
    run_all(re.findall(r"^```sh\n(.*?)^```", text, re.M | re.S), command, tmp_path)
    monkeypatch.chdir(tmp_path)
    session = "\n".join(re.findall(r"^```pycon\n(.*?)^```", text, re.M | re.S))
    examples = doctest.DocTestParser().get_doctest(session, {}, page.name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0


@pytest.mark.parametrize("name", ["chart", "export", "eval", "products", "convert", "calc"])
def test_the_examples_in_the_help(name, run, command, tmp_path):
    lines = re.findall(r"^  (steenrod .*)", run(f"{name} --help"), re.M)
    assert lines
    run_all(lines, command, tmp_path)


def test_bash_completes_a_command(run):
    script = run("completions bash") + "\nCOMP_WORDS=(steenrod ch) COMP_CWORD=1\n"
    script += '_steenrod steenrod ch steenrod; echo "${COMPREPLY[@]}"'
    assert subprocess.check_output(["bash"], input=script, text=True).split() == ["chart"]
