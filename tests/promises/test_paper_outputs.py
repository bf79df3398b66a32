"""The five papers still write the first release's paths and columns. Run it after `make`."""

import json
import os

import pandas as pd
import pytest
from support import FIRST_RELEASE

from biasflow.runtime.layout import ROOT

PROMISED = json.loads((FIRST_RELEASE / "papers.json").read_text())


@pytest.mark.skipif("BIASFLOW_PAPERS" not in os.environ, reason="set BIASFLOW_PAPERS after `make`")
@pytest.mark.parametrize("paper", PROMISED)
def test_a_paper_keeps_its_paths_and_columns(paper):
    for path, columns in PROMISED[paper].items():
        file = ROOT / "results" / paper / path
        assert file.is_file(), file
        if columns:
            assert set(columns.split(",")) <= set(pd.read_csv(file, nrows=0)), file


@pytest.mark.skipif("BIASFLOW_PAPERS" not in os.environ, reason="set BIASFLOW_PAPERS after `make`")
def test_a_finished_run_calls_nothing_out_of_date():
    assert list(ROOT.glob("results/*/out_of_date.txt")) == []
    assert "Out of date" not in (ROOT / "results/index.html").read_text("utf-8")
