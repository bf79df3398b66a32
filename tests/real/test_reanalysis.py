"""NCEP rain against Iberian gauges: the findings of docs/real-data.md."""

import pandas as pd
from stages import run_reanalysis
from support import shared

NAVACERRADA = "000232"


def test_iberia_gives_what_the_docs_say(tmp_path, monkeypatch):
    folder = shared("data/iberia")
    monkeypatch.chdir(tmp_path)
    study = {
        "extends": "iberia_reanalysis",
        "observed": {"path": str(folder / "gauges_pr.csv"), "units": "mm/day"},
        "models": {"NCEP": {"runs": {"historical": {"path": str(folder / "ncep_pr.nc")}}}},
    }
    results = run_reanalysis(study)
    methods = list(results.study["methods"])
    rmse, distance = (
        results.score(metric).groupby("method")["value"].mean()
        for metric in ("rmse", "wasserstein")
    )
    assert len(methods) == 10 and rmse[methods].min() > rmse["raw"]
    assert distance[methods].max() < 0.6 * distance["raw"]

    pod = results.table("changes").query("protocol == 'held_out' and metric == 'pod'")
    assert len(pod) == 110
    expected = pd.Series("fall", pod.index).mask(pod["station"] == NAVACERRADA, "rise")
    assert pod["verdict"].tolist() == expected.tolist()
