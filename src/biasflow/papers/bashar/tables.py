"""The paper's tables, and the numbers behind its figures."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.basin import basin_scores
from biasflow.evaluation.cases import scored_observations
from biasflow.evaluation.results import Results
from biasflow.fitting.members import group_means
from biasflow.outputs.figures.ensembles import mean_weights
from biasflow.papers import Table
from biasflow.papers.bashar import CENTRES, GRAND, STAGES
from biasflow.space.interpolation import weighted

PAPER_SCORES = {"correlation": "r", "mae": "mae_mm", "rrmse": "rrmse"}
COMBINATION = "Grand (BMA)"


def tables(results: Results) -> Iterator[Table]:
    thiessen = results.table("thiessen").drop(columns="station")
    yield Table(
        "table3_stations",
        "Table 3. The gauges, with their Thiessen areas and weights.",
        pd.concat([results.stations, thiessen], axis=1),
    )
    yield Table(
        "table4_deterministic",
        "Table 4. Correlation, MAE and relative RMSE of the daily Thiessen basin mean, for each "
        "centre's ensemble mean after quantile mapping and for their combination. As in the "
        "paper, that sums the centres with BMA's weights averaged over all dates, so unlike the "
        "other rows it has seen the scored days.",
        deterministic_scores(results),
    )
    yield Table(
        "crps",
        "Held-out CRPS (mm/day, mean of the stations) at each stage, and the percentage by which "
        "BMA lowers the raw forecast's (Fig. 6).",
        crps_by_stage(results).reset_index(),
    )
    yield Table(
        "brier_skill",
        "Held-out Brier skill score of the grand ensemble (Fig. 8): by BMA, by the same components "
        "at equal weights, and by the four corrected ensembles at a quarter each.",
        brier_skill(results).reset_index(),
    )


def deterministic_scores(results: Results) -> pd.DataFrame:
    table = results.table("basin_scores").query("method == 'eqm'").set_index("model")
    table = table.loc[list(CENTRES), list(PAPER_SCORES)]
    table.loc[COMBINATION] = pd.Series(combination_scores(results))
    return table.rename(columns=PAPER_SCORES).reset_index()


def combination_scores(results: Results) -> dict[str, float]:
    """Of the centres' corrected ensemble means times their time-averaged weights."""
    plan = results.plan(GRAND)
    means = group_means(results.series(GRAND, run=results.study["validation"]["run"]))
    weights = mean_weights(results, GRAND, "bma").reindex(columns=means.sources).fillna(0)
    combined = weighted(means.values.swapaxes(1, 2), weights.to_numpy()[:, None])
    return basin_scores(
        plan.cut(scored_observations(results), plan.tested),
        means.with_values(combined[:, None]),
        results.table("thiessen")["weight"].to_numpy(),
    )


def station_means(results: Results, metric: str) -> pd.DataFrame:
    """A held-out score, with a row for each centre and a column for each stage."""
    means = results.score(metric).groupby(["model", "method"])["value"].mean().unstack()
    return means.reindex(list(CENTRES), columns=list(STAGES)).rename_axis(columns=None)


def crps_by_stage(results: Results) -> pd.DataFrame:
    table = station_means(results, "crps")
    return table.assign(gain_percent=100 * (1 - table["bma"] / table["raw"]))


def brier_skill(results: Results) -> pd.DataFrame:
    table = results.score("bss", model=GRAND).pivot(
        index="station", columns="method", values="value"
    )
    table = table.reindex(results.stations["id"], columns=["bma", "bma_equal", "equal_weights"])
    return table.rename_axis(index="station", columns=None)
