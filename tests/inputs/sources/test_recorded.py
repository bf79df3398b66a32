"""config/examples/recorded.json is what `--config data=examples` finds. `make record` writes it."""

import json
import os
from pathlib import Path

import pandas as pd
import pytest
import yaml
from support import run_workflow, shared

from biasflow.outputs.report.verdicts import FORMAT, RECORDED, results_of


def test_the_recorded_result_is_todays(tmp_path, server):
    shared("data/originals")
    Path("urls.yaml").write_text(yaml.safe_dump({"urls": server.urls}))
    settings = ("--cores", "1", "--configfile", "urls.yaml", "--config", "data=examples")
    run_workflow(tmp_path, None, *settings)
    summaries = (
        json.loads(f.read_text("utf-8")) for f in sorted(Path().glob("results/*/summary.json"))
    )
    found = {"format": FORMAT, "results": [each for s in summaries for each in results_of(s)]}
    if os.environ.get("BIASFLOW_RECORD"):
        RECORDED.write_text(json.dumps(found, indent=1, ensure_ascii=False) + "\n", "utf-8")
    assert json.loads(RECORDED.read_text("utf-8")) == found, "out of date: run `make record`"

    assert ", recorded" not in Path("results/index.html").read_text("utf-8")
    assert "figures/fig02_taylor.png" in Path("results/iran_era5_example/paper.html").read_text(
        "utf-8"
    )
    rows = pd.read_csv("results/bashar_example_toulouse/tables/reproduction.csv")
    assert set(rows.query("type == 'claim'")["verdict"]) == {"not judged", "cannot tell"}
    rows = pd.read_csv("results/yazd_example/tables/reproduction.csv")
    assert set(rows.query("about == 'place'")["verdict"]) == {"not judged"}
    # tests/real/test_iran.py has these from the converted file, by pandas and SciPy.
    ours = pd.read_csv("results/iran_records/tables/reproduction.csv").set_index("item")["ours"]
    assert ours["Mann-Kendall Z, 1966-2005"] == pytest.approx(3.12)
    assert ours["Saqez's annual rain in 1990-2014 (mm)"] == 451
