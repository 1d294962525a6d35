"""Runs the manual's `python` and `sh` blocks. `py` and `bash` blocks need what CI lacks."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from popqc.cli.commands import app
from popqc.options import ABOUT

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMANDS = {"python": [sys.executable, "-c"], "sh": ["bash", "-euo", "pipefail", "-c"]}
EXAMPLES = {
    f"{page.name}-{language}": (language, "\n".join(blocks))
    for page in PAGES
    for language in COMMANDS
    if (blocks := re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S))
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_of_a_page_run_in_order(tmp_path, name):
    language, script = EXAMPLES[name]
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    outcome = subprocess.run(
        [*COMMANDS[language], script],
        cwd=tmp_path,
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
        check=False,
    )
    assert outcome.returncode == 0, outcome.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", re.sub(r"`[^`\n]*`", "", page.read_text()))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_command_and_option_is_in_the_manual():
    manual = (ROOT / "docs" / "command-line.md").read_text()
    for name, command in typer.main.get_command(app).commands.items():
        flags = [flag for param in command.params for flag in param.opts if flag.startswith("--")]
        assert [word for word in (f"popqc {name}", *flags) if word not in manual] == []


def test_every_keyword_is_in_the_manual():
    manual = (ROOT / "docs" / "python-api.md").read_text()
    assert [name for name in ABOUT if f"`{name}`" not in manual] == []


def test_the_figures_of_the_readme_are_those_of_the_benchmarks():
    figures = (ROOT / "README.md").read_text().split("## Figures")[1].split("## ")[0]
    measured = re.findall(r"\d[\d,.]*\d", (ROOT / "docs" / "benchmarks.md").read_text())
    roundings = {f"{float(n):.2f}" for n in measured if re.fullmatch(r"\d\.\d+", n)}
    quoted = re.findall(r"(?<!tzap )(?<![\d.])(\d[\d,.]*\d)(?! million)\b", figures)
    assert set(quoted) - {*measured, *roundings} == set()
