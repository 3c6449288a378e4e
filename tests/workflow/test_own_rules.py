"""A user's own rules behave beside ours exactly as they would without them."""

import os
import subprocess
import sys

import pandas as pd
import pytest
import yaml
from runs import Project
from support import ROOT

OURS = {
    "none": "",
    "include": f'include: "{ROOT}/workflow/rules/stages.smk"',
    "module": f"""
module b3vol:
    snakefile: "{ROOT}/workflow/Snakefile"
    config: config
use rule * from b3vol as b3vol_*
use rule ingest from b3vol as b3vol_ingest with:
    priority: 5
""",
}
# Its wildcard has the name of one of ours, and a value that ours could not have.
PROBE = """
import os
rule mine:
    input: {needs}
    output: "mine/{{study}}.txt"
    params: word=os.environ["WORD"]
    resources: mem_mb=10**9
    shell: "(echo {{params.word}} {{resources.mem_mb}}; env | sort) > {{output:q}}"
onsuccess:
    print("my own handler")
"""
SUPPLIER = """
rule copy_trades:
    input: "source.csv"
    output: "in/t_2024-04-02.csv"
    shell: "cp {input} {output}"
"""
CHECKPOINT = """
checkpoint choose:
    output: "choice.txt"
    shell: "echo quality > {output}"
def chosen(wildcards):
    return f"results/m/{open(checkpoints.choose.get().output[0]).read().strip()}.csv"
rule mine:
    input: chosen
    output: "mine.csv"
    shell: "cp {input} {output}"
"""


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, ["2024-04-02"])


def snakemake(project, ours, rules, *arguments, word=""):
    (project.folder / "config.yaml").write_text(yaml.safe_dump(project.config))
    (project.folder / "Snakefile").write_text(f'configfile: "config.yaml"\n{OURS[ours]}\n{rules}')
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]
    env = {"PATH": os.defpath, "HOME": str(project.folder), "WORD": word}
    done = subprocess.run(command, cwd=project.folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout + done.stderr


def days_in(path):
    return pd.read_csv(path).days.max()


@pytest.mark.parametrize("ours", ["include", "module"])
def test_its_triggers_environment_resources_and_wildcards_are_untouched(project, ours):
    target, probe = "mine/a b.txt", PROBE.format(needs='"results/m/quality.csv"')
    snakemake(project, "none", PROBE.format(needs="[]"), target, word="second")
    without_us = (project.folder / target).read_text()
    for word in ("first", "second"):
        assert "my own handler" in snakemake(project, ours, probe, target, word=word)
    assert (project.folder / target).read_text() == without_us
    assert "Nothing to be done" in snakemake(project, ours, probe, target, word="second")


def test_ours_follow_a_rule_that_makes_their_data(project):
    source, target = project.folder / "source.csv", "results/m/quality.csv"
    source.write_text((project.folder / "in/t_2024-04-02.csv").read_text())
    snakemake(project, "include", SUPPLIER, target)
    assert "Nothing to be done" in snakemake(project, "include", SUPPLIER, target)
    source.write_text(source.read_text().replace("2024-04-02", "2024-04-03"))
    snakemake(project, "include", SUPPLIER, target)
    assert pd.read_csv(project.folder / target).last_day.dropna().tolist() == ["2024-04-03"]


def test_ours_are_judged_when_a_checkpoint_brings_them_in(project):
    snakemake(project, "include", CHECKPOINT, "mine")
    project.write("2024-04-03")
    (project.folder / "choice.txt").unlink()
    (project.folder / "mine.csv").unlink()
    snakemake(project, "include", CHECKPOINT, "mine")
    assert days_in(project.folder / "mine.csv") == 2
