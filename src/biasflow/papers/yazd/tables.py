"""The paper's tables, with the rows and columns that show what they measure."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.evaluation.trends import trend
from biasflow.papers import Table
from biasflow.papers.yazd.station import METHODS, MODEL, Station, by_month, by_year, years_of
from biasflow.scores.errors import error_scores


def tables(results: Results) -> Iterator[Table]:
    station = Station(results)
    yield Table(
        "table2_r2",
        f"Table 2. R² of monthly means at {station.name} in the held-out years "
        f"{years_of(station.tested('observed'))}. It measures the seasonal cycle: `climatology`, "
        "which repeats the observed monthly means of the calibration years, needs no model. The "
        "anomaly correlation is that of the departures from those means. SDSM is scored by the "
        "mean of its members.",
        monthly_scores(station),
    )
    yield Table(
        "table3_mann_kendall",
        f"Table 3. Mann-Kendall Z of annual means at {station.name}. Z tells how sure a trend is; "
        "Sen's slope tells how fast. The raw model's rows are not in the paper.",
        annual_trends(station),
    )
    yield Table(
        "sdsm_predictors",
        "The predictors that SDSM chose for each month, in order of choice. The paper names none.",
        chosen_predictors(station),
    )


def monthly_scores(station: Station) -> pd.DataFrame:
    observed, normal = (by_month(station.tested(name)) for name in ("observed", "climatology"))
    rows = []
    for method in (*METHODS.values(), "raw", "climatology"):
        series = by_month(station.tested(method)).reindex(observed.index)
        scores = error_scores(series.to_numpy(), observed.to_numpy())
        anomalies = error_scores((series - normal).to_numpy(), (observed - normal).to_numpy())
        rows.append(
            {
                "method": method,
                "r2": float(scores["correlation"] ** 2),
                "anomaly_correlation": float(anomalies["correlation"]),
                "rmse_degc": float(scores["rmse"]),
                "bias_degc": float(scores["bias"]),
            }
        )
    return pd.DataFrame(rows)


def annual_trends(station: Station) -> pd.DataFrame:
    records = {(name, "calibration"): station.past(name) for name in ("observed", "raw")}
    records |= {(name, "scenario"): station.future(name) for name in ("raw", *METHODS.values())}
    rows = []
    for (method, period), record in records.items():
        means, test = by_year(record), station.results.study["trends"]["test"]
        found = trend(means.index.to_numpy(), means.to_numpy(), test)
        rows.append({"method": method, "period": period, **found})
    columns = ["method", "period", "first_year", "last_year", "z", "p", "slope_per_year", "note"]
    return pd.DataFrame(rows, columns=columns).astype({"first_year": "Int64", "last_year": "Int64"})


def chosen_predictors(station: Station) -> pd.DataFrame:
    results = station.results
    screening, fits = (
        table[table["station"] == results.observed.stations[station.row]]
        for table in (results.fitted(MODEL, "sdsm", name) for name in ("screening", "regressions"))
    )
    names = screening[screening["used"]].sort_values("step").groupby("month")["predictor"]
    return fits[["month", "n", "r2", "standard_error"]].assign(
        predictors=fits["month"].map(names.agg(", ".join))
    )
