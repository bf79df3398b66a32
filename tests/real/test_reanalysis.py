"""NCEP rain against Iberian gauges: the study file and the results of its page in the docs."""

import re

import pandas as pd
import pytest
import yaml
from stages import run_reanalysis
from support import shared

from biasflow.evaluation.ranking.table import ranking_table
from biasflow.runtime.layout import ROOT
from biasflow.scores.taylor import relative_rmsd

NAVACERRADA = "000232"


def test_iberia_gives_what_the_docs_say(tmp_path, monkeypatch):
    page = (ROOT / "docs/real-data/reanalysis.md").read_text(encoding="utf-8")
    (tmp_path / "iberia").symlink_to(shared("data/iberia"))
    monkeypatch.chdir(tmp_path)
    study = yaml.safe_load(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    results = run_reanalysis(study["studies"]["iberia"])

    scores = results.scores.pivot(
        index=["protocol", "method", "station"], columns="metric", values="value"
    )
    scores["taylor"] = relative_rmsd(scores["sd_ratio"], scores["correlation"])
    means = scores.groupby(["protocol", "method"]).mean()
    ranking = ranking_table(results).query("scope == 'overall'").set_index("method")
    rows = re.findall(r"^\| (\d+) \| `(\w+)` \| (.*) \|$", page, re.MULTILINE)
    assert len(rows) == 11
    for rank, method, printed in rows:
        ours = means.loc[("held_out", method), ["rmse", "taylor", "csi", "wasserstein"]].tolist()
        ours.append(means.loc[("in_sample", method), "wasserstein"])
        assert ours == pytest.approx([float(each) for each in printed.split("|")], abs=0.0051)
        assert ranking.loc[method, ["rank", "tied_with_best"]].tolist() == [int(rank), "yes"]

    pod = results.table("changes").query("protocol == 'held_out' and metric == 'pod'")
    assert len(pod) == 110
    expected = pd.Series("fall", pod.index).mask(pod["station"] == NAVACERRADA, "rise")
    assert pod["verdict"].tolist() == expected.tolist()
