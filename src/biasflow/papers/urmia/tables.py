"""The paper's tables, and the held-out comparison that it lacks."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import Table, on_example, published
from biasflow.papers.layouts import beside, flat, texts
from biasflow.papers.urmia.basin import (
    METHODS,
    Projections,
    basin_mean,
    counted_years,
    past,
    projections,
)
from biasflow.scores.errors import error_scores
from biasflow.study.names import label

PAPER_SCORES = {"correlation": "cc", "rmse": "rmse_mm_per_day", "pbias": "pbias_percent"}
HEADINGS = {"cc": "CC", "rmse_mm_per_day": "RMSE (mm/day)", "pbias_percent": "PBIAS (%)"}


def tables(results: Results) -> Iterator[Table]:
    daily = daily_scores(results)
    yield Table(
        "table1_scores",
        "Table 1. Daily correlation (CC), RMSE and PBIAS on the calibration years. Delta change is "
        "perfect because on those years it is the observed record itself. A climate model has its "
        "own weather, so the other correlations show only the seasonal cycle.",
        daily,
        table1_layout(results, daily),
    )
    yield Table(
        "table1_held_out",
        "The methods in two orders: by the paper's daily RMSE on the calibration years, and by the "
        "Wasserstein distance on held-out years. Both are means of the stations, in mm/day. This "
        "distance takes all days together, so it differs from the monthly Wasserstein distance, "
        "which compares each calendar month on its own.",
        both_rankings(results),
    )
    annual = annual_scores(results)
    yield Table(
        "annual_scores",
        "The scores of each year's basin rain on the calibration years.",
        annual,
        annual_layout(results, annual),
    )
    if not on_example(results) and (projected := projections(results)):
        table = projection_table(results, projected)
        dry, wet = thresholds(results)
        yield Table(
            "projections",
            "Basin rain by delta change, and its change from the calibration years. A dry year has "
            f"under {dry} mm and a wet year over {wet} mm. They are observed years with new dates.",
            table,
            projection_layout(results, table),
        )


def table1_layout(results: Results, daily: pd.DataFrame) -> pd.DataFrame:
    def by_station(rows: pd.DataFrame) -> pd.DataFrame:
        cells = rows.drop_duplicates(["method", "name"]).set_index(["method", "name"])
        cells = texts(cells, dict.fromkeys(HEADINGS, 2)).rename(columns=HEADINGS)
        return cells.stack().unstack("name", sort=False).rename(label, level=0)

    printed = published("urmia", "table1_scores").replace({"method": METHODS})
    printed = printed.rename(columns={"station": "name"})
    return flat(beside(results, by_station(daily), by_station(printed)), "Method", "Score")


def annual_layout(results: Results, annual: pd.DataFrame) -> pd.DataFrame:
    columns = {"mean_mm": "Mean (mm)", "cc": "CC", "rmse_mm": "RMSE (mm)"}
    columns["pbias_percent"] = "PBIAS (%)"
    quoted = published("urmia", "text_results").set_index("quantity")["value"]
    raw = quoted[["raw_model_annual_precipitation", "raw_cc", "raw_rmse", "raw_pbias"]]
    decimals = dict(zip(columns, (0, 2, 1, 1), strict=True))
    printed = texts(pd.DataFrame([raw.to_numpy()], ["raw"], list(columns)), decimals)
    cells = beside(results, texts(annual.set_index("method"), decimals), printed)
    return flat(cells.rename(index=label, columns=columns), "Method")


def projection_layout(results: Results, table: pd.DataFrame) -> pd.DataFrame:
    def cells(rows: pd.DataFrame) -> pd.DataFrame:
        years = rows["first_year"].astype(str) + "–" + rows["last_year"].astype(str)
        rows = rows.set_index([years, "scenario"])
        numbers = texts(rows, {"basin_change_percent": 1, "dry_years": 0})
        numbers["Wet years"] = rows["wet_years"].str.replace(";", ", ").replace("", "none")
        return numbers.rename(
            columns={"basin_change_percent": "Change (%)", "dry_years": "Dry years"}
        )

    printed = cells(published("urmia", "projections"))
    return flat(beside(results, cells(table), printed), "Period", "Scenario")


def daily_scores(results: Results) -> pd.DataFrame:
    model = results.models[0]
    rows = pd.concat(results.score(metric, "in_sample", model=model) for metric in PAPER_SCORES)
    table = rows.pivot(index=["method", "station"], columns="metric", values="value")
    order = pd.MultiIndex.from_product(
        [METHODS.values(), results.stations["id"]], names=table.index.names
    )
    table = (
        table.reindex(order, columns=list(PAPER_SCORES)).rename(columns=PAPER_SCORES).reset_index()
    )
    table.insert(2, "name", table["station"].map(results.stations.set_index("id")["name"]))
    return table.rename_axis(columns=None)


def both_rankings(results: Results) -> pd.DataFrame:
    table = pd.DataFrame(index=pd.Index(["raw", *METHODS.values(), "baseline"], name="method"))
    for metric, protocol in (("rmse", "in_sample"), ("wasserstein", "held_out")):
        rows = results.score(metric, protocol, model=results.models[0])
        table[f"{protocol}_{metric}"] = rows.groupby("method")["value"].mean()
        table[f"{protocol}_rank"] = table[f"{protocol}_{metric}"].rank(method="min").astype("Int64")
    return table.sort_values("held_out_rank").reset_index()


def annual_scores(results: Results) -> pd.DataFrame:
    observed = basin_mean(past(results, "observed"))
    rows = []
    for method in ("raw", *METHODS.values()):
        series = basin_mean(past(results, method)).reindex(observed.index)
        scores = error_scores(series.to_numpy(), observed.to_numpy())
        rows.append([method, series.mean(), *(float(scores[metric]) for metric in PAPER_SCORES)])
    return pd.DataFrame(rows, columns=["method", "mean_mm", "cc", "rmse_mm", "pbias_percent"])


def thresholds(results: Results) -> tuple[float, float]:
    """The limits of a dry and of a wet year, in mm."""
    settings = results.study["paper"]
    return settings.get("dry_year_mm", 280), settings.get("wet_year_mm", 378)


def projection_table(results: Results, projected: Projections) -> pd.DataFrame:
    normal, (dry, wet) = basin_mean(past(results, "observed")).mean(), thresholds(results)
    rows = []
    for (period, scenario), table in projected.items():
        basin, counted = basin_mean(table), counted_years(results, period, table)
        first, last = results.study["periods"][period]
        rows.append(
            {
                "period": period,
                "first_year": first,
                "last_year": last,
                "scenario": scenario,
                "basin_mm": basin.mean(),
                "basin_change_percent": 100 * (basin.mean() / normal - 1),
                "dry_years": int((counted < dry).sum()),
                "wet_years": ";".join(map(str, counted.index[counted > wet])),
                "counted_from": counted.index[0],
            }
        )
    return pd.DataFrame(rows).sort_values(["first_year", "scenario"])
