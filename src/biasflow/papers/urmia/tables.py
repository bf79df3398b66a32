"""The paper's tables, and the held-out comparison that it lacks."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import Table
from biasflow.papers.urmia.basin import METHODS, MODEL, basin_mean, past, projections
from biasflow.scores.errors import error_scores

PAPER_SCORES = {"correlation": "cc", "rmse": "rmse_mm_per_day", "pbias": "pbias_percent"}


def tables(results: Results) -> Iterator[Table]:
    yield Table(
        "table1_scores",
        "Table 1. Daily correlation, RMSE and PBIAS on the calibration years. Delta change is "
        "perfect because on those years it is the observed record itself. The days of a "
        "free-running model are not the observed days, so the other correlations show only "
        "the seasonal cycle.",
        daily_scores(results),
    )
    yield Table(
        "table1_held_out",
        "Beside Table 1: the order of the methods by its RMSE, and by the Wasserstein distance on "
        "held-out years (means of the stations, mm/day). Held out, delta change rescales the "
        "training years, so only scores of the distribution apply.",
        both_rankings(results),
    )
    yield Table(
        "annual_scores",
        "Correlation, RMSE and PBIAS of annual basin rain on the calibration years (Figs. 2-3).",
        annual_scores(results),
    )
    settings = results.study["paper"]
    yield Table(
        "projections",
        "Basin rain by delta change: the change from the calibration years, and the years under "
        f"{settings['dry_year_mm']} mm and over {settings['wet_year_mm']} mm. These years are "
        "the observed ones, re-dated.",
        projection_table(results),
    )


def daily_scores(results: Results) -> pd.DataFrame:
    rows = pd.concat(results.score(metric, "in_sample", model=MODEL) for metric in PAPER_SCORES)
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
        means = results.score(metric, protocol, model=MODEL).groupby("method")["value"].mean()
        table[f"{protocol}_{metric}"] = means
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


def projection_table(results: Results) -> pd.DataFrame:
    settings, normal = results.study["paper"], basin_mean(past(results, "observed")).mean()
    rows = []
    for (period, scenario), table in projections(results).items():
        basin = basin_mean(table)
        first, last = results.study["periods"][period]
        rows.append(
            {
                "period": period,
                "first_year": first,
                "last_year": last,
                "scenario": scenario,
                "basin_mm": basin.mean(),
                "basin_change_percent": 100 * (basin.mean() / normal - 1),
                "dry_years": int((basin < settings["dry_year_mm"]).sum()),
                "wet_years": ";".join(map(str, basin.index[basin > settings["wet_year_mm"]])),
            }
        )
    return pd.DataFrame(rows).sort_values(["first_year", "scenario"])
