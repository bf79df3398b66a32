"""The paper's numbers and claims, beside ours."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import Claim, Number, in_order, published, quoted_numbers
from biasflow.papers.urmia.basin import METHODS, MODEL, basin_mean, past, projections
from biasflow.papers.urmia.tables import (
    PAPER_SCORES,
    annual_scores,
    both_rankings,
    daily_scores,
    projection_table,
)

# How far, in percentage points, ours may lie from a printed percentage and still bear it out.
WET_BIAS_MARGIN, DECREASE_MARGIN = 10, 2


def numbers(results: Results) -> Iterator[Number]:
    daily = daily_scores(results).set_index(["method", "name"])
    for row in published("urmia", "table1_scores").to_dict("records"):
        for score in PAPER_SCORES.values():
            ours = daily[score].get((METHODS[row["method"]], row["station"]))
            yield Number("Table 1", f"{score}, {row['method']}, {row['station']}", row[score], ours)
    projected, names = projections(results), results.stations.set_index("id")["name"]
    table = projection_table(results).set_index(["period", "scenario"])
    for row in published("urmia", "projections").to_dict("records"):
        key = row["period"], row["scenario"]
        means = projected[key].mean().rename(lambda station: f"{names[station].lower()}_mm")
        ours = table.loc[key].to_dict() | means.to_dict()
        for item in ("basin_change_percent", "saqez_mm", "sarab_mm", "dry_years", "wet_years"):
            if pd.notna(row[item]):
                yield Number("Figs. 4-7", f"{item}, {key[0]}, {key[1]}", row[item], ours.get(item))
    yield from quoted_numbers("urmia", in_the_text(results, table))


def in_the_text(results: Results, projected: pd.DataFrame) -> dict[str, object]:
    raw = annual_scores(results).set_index("method").loc["raw"]
    daily = daily_scores(results).set_index("method")
    years, normal = results.plan(MODEL).calibration, basin_mean(past(results, "observed")).mean()
    decreases = -projected["basin_change_percent"].unstack()
    return {
        "period": (years[0], years[-1]),
        "stations": len(results.stations),
        "basin_annual_precipitation": normal,
        "observed_annual_precipitation": normal,
        "raw_model_annual_precipitation": raw["mean_mm"],
        "raw_cc": raw["cc"],
        "raw_rmse": raw["rmse_mm"],
        "raw_pbias": raw["pbias_percent"],
        "dc_cc": daily.loc[["delta_change"], "cc"].mean(),
        "dc_pbias": daily.loc[["delta_change"], "pbias_percent"].mean(),
        "other_methods_cc": daily.drop("delta_change")["cc"].max(),
        "wet_year_threshold": results.study["paper"]["wet_year_mm"],
        "dry_year_threshold": results.study["paper"]["dry_year_mm"],
    } | {f"decrease_summary, {name}": (each.min(), each.max()) for name, each in decreases.items()}


def claims(results: Results) -> Iterator[Claim]:
    text = published("urmia", "text_results").set_index("quantity")
    printed = text.loc["raw_pbias", "value"]
    ours = annual_scores(results).set_index("method").loc["raw", "pbias_percent"]
    yield Claim(
        f"The raw model is too wet, by about {printed:.0f}%.",
        abs(ours - printed) <= WET_BIAS_MARGIN,
        f"PBIAS is {ours:.1f}%; within {WET_BIAS_MARGIN} points counts as holding.",
    )
    ranks = both_rankings(results).set_index("method").loc[list(METHODS.values())]
    for score, words in (
        ("in_sample_rmse", "by daily RMSE on the calibration years, where it is the observations"),
        ("held_out_wasserstein", "by Wasserstein distance on held-out years"),
    ):
        order = ranks[score].sort_values()
        evidence = in_order(order)
        yield Claim(
            f"Delta change is best {words}.",
            order.index[0] == "delta_change",
            f"{evidence} mm/day.",
        )
    decreases = -projection_table(results).set_index("scenario")["basin_change_percent"]
    for row in text.loc["decrease_summary"].itertuples():
        low, high = decreases[row.case].min(), decreases[row.case].max()
        yield Claim(
            f"Under {row.case} rain falls by {row.low:g}-{row.high:g}%.",
            max(abs(low - row.low), abs(high - row.high)) <= DECREASE_MARGIN,
            f"The periods' falls run from {low:.1f}% to {high:.1f}%; within {DECREASE_MARGIN} "
            "points at both ends counts as holding.",
        )


def printed_checks() -> Iterator[Claim]:
    table = published("urmia", "table1_scores").set_index("method")
    means = table.drop(columns="station").groupby("method").mean()
    by_cc = means["cc"].sort_values(ascending=False)
    yield Claim(
        "Table 1 gives the text's order by correlation: DC, PT, DM, LS, LOCI.",
        list(by_cc.index) == ["DC", "PT", "DM", "LS", "LOCI"],
        f"Station means: {in_order(by_cc)}.",
    )
    by_rmse = means["rmse_mm_per_day"].sort_values()
    yield Claim(
        "Table 1 puts delta change first by RMSE.",
        by_rmse.index[0] == "DC",
        f"Station means: {in_order(by_rmse)} mm/day. Delta change is compared with itself.",
    )
    sizes = table["pbias_percent"].abs().groupby("method").mean().sort_values()
    yield Claim(
        "Table 1 shows LOCI nearly unbiased (under 5%), as its fit implies.",
        sizes["LOCI"] < 5,
        f"Mean size of PBIAS: {in_order(sizes)} percent.",
    )
