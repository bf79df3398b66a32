"""The paper's tables, with the rows and columns that show what they measure."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.evaluation.trends import trend
from biasflow.inputs.quality.homogeneity import breaks
from biasflow.papers import Table, published
from biasflow.papers.layouts import beside, flat, texts
from biasflow.papers.yazd.station import METHODS, Station, by_month, by_year, years_of
from biasflow.scores.errors import error_scores
from biasflow.series.variables import TEMPERATURE
from biasflow.study.names import label


def tables(results: Results) -> Iterator[Table]:
    station = Station(results)
    scores, trends = monthly_scores(station), annual_trends(station)
    yield Table(
        "table2_r2",
        f"Table 2. R² of monthly means at {station.name} in the held-out years "
        f"{years_of(station.tested('observed'))}. R² here measures the seasonal cycle. To show "
        "this we add climatology, which repeats the observed monthly means and needs no model. The "
        "anomaly correlation leaves the seasonal cycle out.",
        scores,
        table2_layout(results, scores),
    )
    yield Table(
        "table3_mann_kendall",
        f"Table 3. Mann-Kendall Z of annual means at {station.name}. Z tells how sure a trend is. "
        "We add Sen's slope, which tells how fast it is, and the raw model." + break_words(station),
        trends,
        table3_layout(results, trends),
    )
    if "sdsm" in station.methods:
        yield Table(
            "sdsm_predictors",
            "The predictors that SDSM chose for each month, in order. The paper names none.",
            chosen_predictors(station),
        )


def break_words(station: Station) -> str:
    observed = station.results.observed
    if found := breaks(observed, variable=TEMPERATURE).get(observed.stations[station.row]):
        return (
            f" The gauge's record steps by {TEMPERATURE.change_text(found.change)} in about "
            f"{found.year}, so an observed trend across that year is in doubt."
        )
    return ""


def table2_layout(results: Results, scores: pd.DataFrame) -> pd.DataFrame:
    columns = {"r2": "R²", "anomaly_correlation": "Anomaly correlation"}
    columns |= {"rmse_degc": "RMSE (°C)", "bias_degc": "Bias (°C)"}
    ours = texts(scores.set_index("method"), dict.fromkeys(columns, 2) | {"r2": 3})
    printed = published("yazd", "table2_r2").replace({"method": METHODS}).set_index("method")
    cells = beside(results, ours, texts(printed.set_axis(["r2"], axis=1), 3))
    return flat(cells.rename(index=label, columns=columns), "Method")


def table3_layout(results: Results, trends: pd.DataFrame) -> pd.DataFrame:
    def by_series(rows: pd.DataFrame) -> pd.DataFrame:
        years = rows["first_year"].astype(str) + "–" + rows["last_year"].astype(str)
        return rows.set_index([rows["method"].map(label), years])

    ours = texts(by_series(trends), {"z": 2, "slope_per_year": 3})
    printed = published("yazd", "table3_mann_kendall")
    printed["method"] = printed["series"].replace(METHODS)
    cells = beside(results, ours, texts(by_series(printed), {"z": 2}))
    cells = cells.rename(columns={"z": "Z", "slope_per_year": "Sen's slope (°C a year)"})
    return flat(cells, "Series", "Years")


def monthly_scores(station: Station) -> pd.DataFrame:
    observed, normal = (by_month(station.tested(name)) for name in ("observed", "climatology"))
    rows = []
    for method in (*station.methods, "raw", "climatology"):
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
    records |= {(name, "scenario"): station.future(name) for name in ("raw", *station.methods)}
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
        for table in (
            results.fitted(station.model, "sdsm", name) for name in ("screening", "regressions")
        )
    )
    names = screening[screening["used"]].sort_values("step").groupby("month")["predictor"]
    return fits[["month", "n", "r2", "standard_error"]].assign(
        predictors=fits["month"].map(names.agg(", ".join))
    )
