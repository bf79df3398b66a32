"""Seasonal chances go as far from a third as the hindcast's skill allows."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from stages import corrected, judged

from biasflow.command.forecast import forecast
from biasflow.errors import InputError
from biasflow.evaluation.seasonal.calibration import fitted
from biasflow.evaluation.seasonal.forecast import forecast_table
from biasflow.evaluation.seasonal.skill import CHANCES, tercile_tables
from biasflow.runtime.storage import save_table
from biasflow.scores.terciles import CATEGORIES


def hindcast(seed, years, trust):
    """The categories come about with the chances 1/3 + trust (share - 1/3)."""
    rng = np.random.default_rng(seed)
    shares = rng.dirichlet([1, 1, 1], years)
    came = (rng.random((years, 1)) > (1 / 3 + trust * (shares - 1 / 3)).cumsum(1)).sum(axis=1)
    table = pd.DataFrame(shares, columns=CHANCES).assign(station="a", year=range(years))
    return table.assign(observed=np.array(CATEGORIES)[came])


@pytest.mark.parametrize("trust", [0, 0.5, 1])
def test_a_long_hindcast_gives_back_its_trust(trust):
    assert fitted(hindcast(0, 2000, trust))[0] == pytest.approx(trust, abs=0.07)


def test_twenty_years_without_skill_mostly_get_none():
    trusts = np.array([fitted(hindcast(seed, 20, 0))[0] for seed in range(200)])
    assert (trusts == 0).mean() > 0.75 and trusts.mean() < 0.1


@pytest.mark.parametrize("skilful", [False, True])
def test_a_new_season_goes_through_the_command(skilful, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng, days = np.random.default_rng(0), pd.date_range("1981-01-01", "2011-12-31")
    days = days[days.month < 3]
    truth, other = rng.normal(size=(2, 31))
    said = np.append((truth if skilful else other)[:-1], 3)[days.year - 1981]
    values = said[:, None] + 0.3 * rng.normal(size=(31, 9))[days.year - 1981]
    model = xr.DataArray(values, {"time": days, "member": range(9)}, name="tas")
    model.sel(time=slice("2010")).to_netcdf("old.nc")
    model.sel(time="2011").to_netcdf("new.nc")
    pd.DataFrame({"date": days, "a": truth[days.year - 1981]})[:-59].to_csv("a.csv", index=False)
    Path("stations.csv").write_text("id,lon,lat\na,50,36\n")
    runs = {"historical": "old.nc", "new": "new.nc"}
    study = {
        "kind": "seasonal",
        "variable": "tas",
        "stations": "stations.csv",
        "observed": {"path": "a.csv", "units": "degC"},
        "models": {"M": {"runs": {run: {"path": f, "units": "degC"} for run, f in runs.items()}}},
        "seasons": {"JF": [1, 2]},
        "methods": {"linear_scaling": {"members": "pooled"}},
    }
    Path("study.yaml").write_text(yaml.safe_dump({"studies": {"s": study}}))
    results = judged(corrected(study))
    save_table(tercile_tables(results)[0], "results/s/tables/tercile_hindcast.csv", "real")
    assert ("no clear skill" in " ".join(forecast("study.yaml", ["new.nc"]))) != skilful
    row = pd.read_csv("results/s/forecasts/2011-01-01/probabilities.csv").iloc[0]
    assert row["share_above"] == 1
    assert row["chance_above"] == pytest.approx(1 if skilful else 1 / 3, abs=0.1)
    of_the_run = forecast_table(results).set_index("method").loc[row["method"]]
    for column in (*CHANCES, "ensemble_mean", "observed_upper"):
        assert row[column] == pytest.approx(of_the_run[column])
    model.sel(time="2011-01").to_netcdf("short.nc")
    with pytest.raises(InputError, match="gives no terciles"):
        list(forecast("study.yaml", ["short.nc"], again=True))
