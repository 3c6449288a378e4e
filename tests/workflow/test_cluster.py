"""A study through a cluster executor, with the SLURM profile's grouping."""

import pytest
import yaml
from support import ROOT, run_workflow

from b3vol import reproduction

CONFIG = {
    "name": "t",
    "datasets": {
        "d": {"simulate": {"start": "2014-05-05", "end": "2014-05-07", "trades_per_day": 2000}}
    },
    "studies": {
        "a": {"paper": "araujo2015", "dataset": "d", "rrtscov": {"slow": 50}, "null_days": 0}
    },
}
SUBMIT = """#!/bin/sh
echo job >> submitted
sh "$1" >> cluster.log 2>&1 < /dev/null &
echo $!
"""


@pytest.mark.xdist_group("cluster")
def test_the_tables_equal_a_local_runs(tmp_path):
    for name in ("local", "cluster", "profile"):
        (tmp_path / name).mkdir()
    (submit := tmp_path / "submit").write_text(SUBMIT)
    submit.chmod(0o755)
    profile = yaml.safe_load((ROOT / "profiles/slurm/config.yaml").read_text())
    profile |= {"executor": "cluster-generic", "cluster-generic-submit-cmd": str(submit)}
    (tmp_path / "profile/config.yaml").write_text(yaml.safe_dump(profile))

    run_workflow(tmp_path / "local", CONFIG)
    arguments = "--profile", tmp_path / "profile", "--seconds-between-status-checks", "1"
    run_workflow(tmp_path / "cluster", CONFIG, *arguments)

    local, cluster = (tmp_path / name / "results/t" for name in ("local", "cluster"))
    assert len(tables := reproduction.tables(local)) > 10
    assert [t for t in tables if (local / t).read_bytes() != (cluster / t).read_bytes()] == []
    submitted = len((tmp_path / "cluster/submitted").read_text().split())
    assert submitted == len(list(cluster.rglob("*.log"))) - 1, "clean and estimate share a job"
