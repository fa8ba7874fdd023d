"""The manual's examples run, and it names everything that a case or a command can say.

A block that starts with `# NAME` is saved under that name. In a console block, each `$` line is run, must exit with 0
or with its `# exit N`, and must print the lines under it.
"""

import json
import re
import shlex
from pathlib import Path

import pytest
import yaml

import cli
from runner.checks.quantities import QUANTITIES
from runner.steps import STEPS
from tests.commands import ROOT, vcase

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)


def run_console(block):
    for example in re.split(r"(?m)^\$ ", block)[1:]:
        line, *shown = example.splitlines()
        command, _, code = line.partition("# exit ")
        command, _, target = command.partition(" > ")
        result = vcase(*shlex.split(command)[1:])
        assert result.exit_code == int(code or 0), result.output
        assert {each for each in shown if each.strip(" .")} <= set(result.stdout.splitlines()), result.stdout
        if target:
            Path(target).write_text(result.stdout, encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", text):
        if saved := re.match(r"# (\S+\.\w+)\n", block):
            Path(saved[1]).write_text(block, encoding="utf-8")
        elif language != "sh":
            {"console": run_console, "python": exec, "yaml": yaml.safe_load, "json": json.loads}[language](block)
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", text):
        assert (page.parent / target).exists(), target
        assert (
            not anchor
            or f"# {anchor.replace('-', ' ')}\n" in (page.parent / target).read_text(encoding="utf-8").lower()
        )


def test_every_key_and_option_is_named():
    schema = json.loads(vcase("schema").stdout)
    keys = {name for part in (schema, *schema["$defs"].values()) for name in part["properties"]}
    options = {
        name
        for command in cli.main.commands.values()
        for each in command.params
        for name in each.opts
        if name[0] == "-"
    }
    assert {*keys, *options, *STEPS, *QUANTITIES} - set(re.findall(r"[\w-]+", MANUAL)) == set()
