"""A study through a cluster executor, with the SLURM profile's grouping."""

import pytest
import yaml
from support import ROOT, run_workflow

from tools import snapshot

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
echo "$1" >> submitted
sh "$2" >> cluster.log 2>&1 < /dev/null &
echo $!
"""


@pytest.mark.xdist_group("cluster")
def test_the_tables_equal_a_local_runs(tmp_path):
    for name in ("local", "cluster", "profile"):
        (tmp_path / name).mkdir()
    (submit := tmp_path / "submit").write_text(SUBMIT)
    submit.chmod(0o755)
    profile = yaml.safe_load((ROOT / "profiles/slurm/config.yaml").read_text())
    profile |= {
        "executor": "cluster-generic",
        "cluster-generic-submit-cmd": f"{submit} {{threads}},{{resources.runtime}}",
    }
    (tmp_path / "profile/config.yaml").write_text(yaml.safe_dump(profile))

    run_workflow(tmp_path / "local", CONFIG)
    arguments = "--profile", tmp_path / "profile", "--seconds-between-status-checks", "1"
    run_workflow(tmp_path / "cluster", CONFIG, *arguments, executor=None)

    local, cluster = (tmp_path / name / "results/t" for name in ("local", "cluster"))
    assert len(tables := snapshot.tables(local)) > 10
    assert [t for t in tables if (local / t).read_bytes() != (cluster / t).read_bytes()] == []
    submitted = len((tmp_path / "cluster/submitted").read_text().split())
    logs = [log for log in cluster.rglob("*.log") if not {"check", "publish.log"} & {*log.parts}]
    assert submitted == len(logs) - 1, "clean and estimate share a job"
    requests = (tmp_path / "cluster/submitted").read_text().split()
    assert "1,8" in requests, "two steps of four minutes, one after the other"


def test_the_default_profile_does_not_override_a_clusters_cores():
    profiles = [ROOT / f"profiles/{name}/config.yaml" for name in ("default", "slurm")]
    assert ["cores" in yaml.safe_load(path.read_text()) for path in profiles] == [False, True]
