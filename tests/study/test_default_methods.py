"""Every default list is one that a study can load."""

import pytest
from basins import basin_study

from biasflow.contract.method import KINDS
from biasflow.study.load import load_studies


@pytest.mark.parametrize("kind", KINDS)
def test_each_variable_gets_a_short_list_of_its_own(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = basin_study(tmp_path, kind=kind, seasons={"JF": [1, 2]})
    del settings["methods"]
    rain, high, low = (s["methods"] for s in load_studies({"studies": {"s": settings}}).values())
    assert rain != high == low
    assert 2 <= len(high) <= len(rain) <= 5
