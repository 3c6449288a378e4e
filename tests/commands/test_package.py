"""The project as an installed package, away from the checkout."""

import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from support import ROOT

SMALL = """\
name: small
datasets: {d: {simulate: {start: 2014-05-07, end: 2014-05-08, trades_per_day: 4000}}}
studies: {s: {paper: araujo2017, dataset: d, bootstrap: {draws: 200}, null_days: 0}}
"""


def pip(*arguments):
    offline = ["--no-deps", "--no-build-isolation", "--no-index", "--quiet"]
    subprocess.run([sys.executable, "-m", "pip", *arguments, *offline], check=True)


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_init_and_run(origin, tmp_path):
    source, site, work = tmp_path / "source", tmp_path / "site", tmp_path / "my work"
    ignored = shutil.ignore_patterns(".*", "results", "resources", "__pycache__")
    shutil.copytree(ROOT, source, ignore=ignored)
    if origin == "wheel":
        pip("wheel", source, "--wheel-dir", tmp_path)
        pip("install", *tmp_path.glob("*.whl"), "--target", site)
    else:
        git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "test"]):
            subprocess.run([*git, *step], check=True)
        pip("install", f"git+{source.as_uri()}", "--target", site)
    shutil.rmtree(source)
    work.mkdir()

    def b3vol(*arguments):
        env = os.environ | {"PYTHONPATH": str(site), "PATH": os.defpath}
        return subprocess.run(
            [site / "bin/b3vol", *arguments], cwd=work, env=env, capture_output=True, text=True
        )

    assert "`b3vol init` writes one" in b3vol("run").stderr
    assert b3vol("init").returncode == 0
    assert "already exists" in b3vol("init").stderr
    assert "exhibits_araujo2015" in b3vol("run", "--dry-run").stdout
    if origin == "wheel":
        (work / "config.yaml").write_text(SMALL)
        done = b3vol("run")
        assert done.returncode == 0, done.stderr[-3000:]
        assert "simulated" in set(pd.read_csv(work / "results/small/ledger.csv").verdict)
        assert (work / "results/small/s/figures/figure_01.pdf").read_bytes().startswith(b"%PDF")
        assert list(site.rglob("*.nbi")), "the installed copy's kernels are the ones that ran"


def test_kernels_are_cached_when_the_installation_cannot_be_written(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(ROOT / "src/b3vol", tmp_path / "site/b3vol", ignore=ignored)
    # Permissions would not stop root; a file in the cache folder's place stops anyone.
    (package / "__pycache__").touch()
    code = (
        "from b3vol import cleaning; cleaning.brownlees_gallo([1.0, 2, 3, 4]);"
        "print(cleaning._neighbourhoods.dispatcher.stats.cache_hits.total())"
    )
    env = {"PYTHONPATH": str(package.parent), "HOME": str(tmp_path / "home")}
    hits = [subprocess.check_output([sys.executable, "-c", code], env=env) for _ in range(2)]
    assert list(map(int, hits)) == [0, 1] and list((tmp_path / "home").rglob("*.nbi"))
