"""The scorecard's check of how variables go together."""

import pytest
import xarray as xr
from basins import basin_study
from stages import corrected_parts, judged

from biasflow.evaluation.ranking.dependence import dependence_table


def test_only_a_joint_method_mends_the_dependence(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    models = {"B": {"runs": {"historical": {"path": "gcm/B_historical.nc"}}}}
    methods = ["qdm", "mbcn", "delta_change"]
    study = basin_study(tmp_path, variable=["pr", "tasmax"], models=models, methods=methods)
    gauges = xr.load_dataset("gauges.nc")
    gauges["tasmax"] -= 5 * (gauges["pr"] > 0)  # wet days are cool, which the model lacks
    gauges.to_netcdf("gauges.nc")
    parts = corrected_parts(study)
    table = dependence_table(parts).set_index("method")
    assert table["verdict"].to_dict() == {"qdm": "unclear", "mbcn": "better"}
    assert set(table["metric"]) == {"correlation_with_tasmax"}

    def correlations(data):
        days = data.to_dataframe().assign(month=data["time.month"].broadcast_like(data).to_series())
        return days.groupby(["station", "month"])[["pr", "tasmax"]].corr("spearman")["pr"][1::2]

    error = abs(correlations(xr.load_dataset("gcm/B_historical.nc")) - correlations(gauges)).mean()
    assert table["raw"].tolist() == pytest.approx([error] * 2, abs=1e-3)
    # Alone, one variable's reordered days would not go with the others'.
    assert judged(parts[0]).table("recommendation")["method"].item() != "mbcn"
