"""Each number in a page's opening sentences stands in a table under them."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from stages import delivered, judged, projected
from support import daily

from biasflow.outputs.report import findings, rankings
from biasflow.outputs.report.projections import change_sentences, change_sheets, spread
from biasflow.study.names import label


def saved(name, first, warmer):
    days = np.arange(365 * 12)[:, None]
    noise = np.random.default_rng(list(name.encode())).normal(0, 2, (len(days), 2))
    values = 10 + warmer - 8 * np.cos(2 * np.pi * days / 365) + noise
    array = daily(f"{first}-01-01", values, "noleap", station=["a", "b"])
    array.rename("tas").assign_attrs(units="degC").to_netcdf(f"{name}.nc")
    return {"path": f"{name}.nc"}


@pytest.fixture(scope="module", params=[{"A": 2}, {"A": 2, "B": -5}], ids=["one", "two models"])
def results(request, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("headlines"))
        Path("stations.csv").write_text("id\na\nb\n")
        models = {
            name: {
                "runs": {
                    "historical": saved(name, 1991, bias),
                    "ssp585": saved(f"{name}_future", 2071, bias + 1.3 * abs(bias)),
                }
            }
            for name, bias in request.param.items()
        }
        study = {"kind": "projection", "variable": "tas", "stations": "stations.csv"}
        study |= {"observed": saved("gauges", 1991, 0), "models": models}
        study |= {"methods": ["linear_scaling"], "scores": {"resamples": 100}}
        (found,) = delivered(study, {"tas": "linear_scaling"})
        projected(judged(found))
        yield found


def test_the_recommendations_scores_are_those_of_the_first_table(results):
    ranking = results.table("ranking")
    said = re.findall(r"-?\d+\.?\d*", " ".join(findings.finding(results, ranking)))
    table = next(rankings.overall_sheets(results, ranking))
    name = table.headings.index("method")
    shown = {row[name]: row[name + 1] for row in table.rows}
    for number, method in zip(said, ("linear_scaling", "raw"), strict=True):
        cell = shown[label(method)]
        decimals = min(len(text.partition(".")[2]) for text in (number, cell))
        assert decimals and abs(float(number) - float(cell)) <= 0.5001 * 10**-decimals


def test_the_projected_change_is_that_of_its_table(results):
    sentence = next(change_sentences([results]))
    sheet = next(change_sheets([results]))
    row = dict(zip(sheet.headings, *sheet.rows, strict=True))
    said = re.findall(r"\d+\.\d", sentence.partition(":")[2])
    assert said and said == re.findall(r"\d+\.\d", f"{row['change']} {row.get('range')}")


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [(-0.2, 0.3, "0 days in every model"), (-2, 1.2, "−2 to +1 day"), (1, 11, "+1 to +11 days")],
)
def test_a_range_of_days_reads_well(low, high, words):
    assert spread(SimpleNamespace(low=low, high=high, units="days", models=2)) == words
