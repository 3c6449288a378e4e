"""The other ways in: conda, and a workflow that uses ours as a module."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from runs import Project
from support import ROOT

CONDA = """#!/bin/sh
case "$1" in
  info) echo '{{"conda_prefix": "{prefix}", "platform": "linux-64"}}' ;;
  --version) echo "conda 25.1.0" ;;
  config) echo '{{"get": {{"channel_priority": "strict"}}}}' ;;
  env) for env; do :; done; mkdir -p "$env/bin"; cp "{prefix}/python" "$env/bin" ;;
esac
"""
# -S, so that b3vol is not installed there: only the libraries are.
PYTHON = """#!/bin/sh
echo "$3" >> "{prefix}/ran"
PYTHONPATH="$PYTHONPATH:{libraries}" exec "{python}" -S "$@"
"""
DEPLOYED = """
configfile: "config/config.yaml"

module b3vol:
    snakefile:
        gitfile("{source}", path="workflow/Snakefile", tag="v1")
    config:
        config

use rule * from b3vol

rule mine:
    input: "results/m/quality.csv"
    output: config["my_file"]
    shell: "cp {{input}} {{output}}"
"""


def test_jobs_run_in_condas_environment(tmp_path):
    (prefix := tmp_path / "conda").joinpath("bin").mkdir(parents=True)
    facts = {
        "prefix": prefix,
        "python": sys.executable,
        "libraries": Path(yaml.__file__).parents[1],
    }
    for name, text in (
        ("bin/conda", CONDA),
        ("python", PYTHON),
        ("bin/activate", 'PATH="$1/bin:$PATH"'),
    ):
        (prefix / name).write_text(text.format(**facts))
        (prefix / name).chmod(0o755)
    project = Project(tmp_path / "project", ["2024-04-02"])
    project.run("--sdm", "conda", PATH=f"{prefix}/bin:{os.environ['PATH']}")
    assert len((prefix / "ran").read_text().split()) == len(project.jobs_run())
    assert "PETR4" in (project.results / "s/tables/table_01.csv").read_text()


@pytest.mark.xdist_group("module")
def test_the_catalogs_route_builds_on_our_rules(tmp_path):
    """The rules come from a repository, as from GitHub, and the package from the installation."""
    source = tmp_path / "source"
    shutil.copytree(ROOT / "workflow", source / "workflow")
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "test"], ["tag", "v1"]):
        subprocess.run([*git, *step], check=True)
    project = Project(tmp_path / "project", ["2024-04-02"])
    shutil.copytree(ROOT / "config", project.folder / "config")
    (project.folder / "workflow").mkdir()
    (project.folder / "workflow/Snakefile").write_text(DEPLOYED.format(source=source))
    settings = project.folder / "config/config.yaml"
    assert yaml.safe_load(settings.read_text())["name"] == "demo"
    settings.write_text(yaml.safe_dump(project.config | {"my_file": "mine.csv"}))

    def snakemake(*arguments):
        command = [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]
        env = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}
        done = subprocess.run(command, cwd=project.folder, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stderr

    assert snakemake().endswith("Report: results/m/report.html\n")
    project.write("2024-04-03")
    snakemake("mine")
    assert "2024-04-03" in (project.folder / "mine.csv").read_text()
    assert "Nothing to be done" in snakemake("mine")
