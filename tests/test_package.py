"""The layers, the public names, and installing outside the checkout."""

import ast
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import fem
from tests.commands import CASES, ROOT, spawn

PUBLIC = """Basis Component Constraint Discrete Excitation FemError FemWarning Imposed Interface Link Material Mesh
Model Part Placement Shells assemble edge_load enrich gravity_load harmonic modal nodal_load pressure_load read_mesh
rectangle response_spectrum rotation static static_modes superelement surface_load"""
OPTIONAL = ("matplotlib", "jinja2", "meshio", "dask", "distributed")


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield from (getattr(node, "module", each.name).split(".")[0] for each in node.names)


@pytest.mark.parametrize(
    ("pattern", "forbidden"),
    [
        ("fem/**/*.py", {"runner", "cli", "yaml", "pydantic", "click", "rich"}),
        ("runner/**/*.py", {"cli", "click"}),
        ("cli.py", {"fem", "numpy"}),
    ],
)
def test_imports_go_one_way_and_no_code_names_a_case(pattern, forbidden):
    names = "|".join(path.stem.split("_")[0] for path in CASES.glob("*.yaml"))
    for path in ROOT.glob(pattern):
        assert not forbidden.intersection(imported(path)), path
        assert not re.search(names, path.read_text(encoding="utf-8"), re.I), path


def test_the_public_names_stay():
    assert set(PUBLIC.split()) == set(fem.__all__)
    assert all(callable(getattr(fem, name)) for name in fem.__all__)


@pytest.mark.parametrize("option", ["--help", "--version"])
def test_help_and_version_import_no_numpy(option):
    done = spawn(option, PYTHONPROFILEIMPORTTIME="1")
    assert (done.returncode, "click" in done.stderr, "numpy" in done.stderr) == (0, True, False)


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_install_with_no_extras_runs_a_bundled_case(tmp_path, route):
    def call(*command, cwd=tmp_path, **options):
        return subprocess.run(
            list(map(str, command)), cwd=cwd, check=True, capture_output=True, text=True, **options
        ).stdout

    source, target, pip = tmp_path / "source", tmp_path / "installed", [sys.executable, "-m", "pip", "-q"]
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests", "docs"))
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    if route == "wheel":
        call(*pip, "wheel", *offline, source)
        (requirement,) = tmp_path.glob("*.whl")
    else:
        for command in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "test"],
        ):
            call("git", *command, cwd=source)
        requirement = f"git+{source.as_uri()}"
    call(*pip, "install", *offline, "--target", target, requirement)
    shutil.rmtree(source)
    for name in OPTIONAL:
        (target / f"{name}.py").write_text("raise ImportError")
    # -S keeps the checkout's editable install off the path; the required libraries are borrowed.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(target), sysconfig.get_path("purelib")])}
    vcase = [sys.executable, "-S", Path(target, "bin", "vcase")]
    assert "SDLS106-B  PASS" in call(*vcase, "run", "sdls106_b", env=environment)
    assert str(target) in call(*vcase, "list", "--format", "json", env=environment)
    assert "wrote" in call(*vcase, "new", "mine", env=environment)
