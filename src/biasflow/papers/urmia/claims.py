"""The paper's numbers and claims, beside ours."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import (
    NO_SCORES,
    Claim,
    Number,
    Verdict,
    if_known,
    in_order,
    of_place,
    published,
    quoted_numbers,
)
from biasflow.papers.urmia.basin import METHODS, Projections, basin_mean, past, projections
from biasflow.papers.urmia.tables import (
    PAPER_SCORES,
    annual_scores,
    both_rankings,
    daily_scores,
    projection_table,
    thresholds,
)
from biasflow.study.names import label

# How far, in percentage points, ours may lie from a printed percentage and still bear it out.
WET_BIAS_MARGIN, DECREASE_MARGIN = 10, 2
# The text's order of the methods by each score of Table 1, from best to worst.
ORDERS = {
    "cc": ("correlation", ["DC", "PT", "DM", "LS", "LOCI"]),
    "rmse_mm_per_day": ("RMSE", ["DC", "LS", "LOCI", "PT", "DM"]),
    "pbias_percent": ("size of PBIAS", ["DC", "LS", "PT", "DM", "LOCI"]),
}
# Methods that match the mean leave a PBIAS of mere rounding. So near, in points, is a tie.
PBIAS_TIE = 0.1
WETTEST, DRIEST = "Saqez", "Sarab"


def numbers(results: Results) -> Iterator[Number]:
    daily = daily_scores(results).set_index(["method", "name"])
    for row in published("urmia", "table1_scores").to_dict("records"):
        for score in PAPER_SCORES.values():
            ours = daily[score].get((METHODS[row["method"]], row["station"]))
            yield Number("Table 1", f"{score}, {row['method']}, {row['station']}", row[score], ours)
    projected, names = projections(results), results.stations.set_index("id")["name"]
    table = projection_table(results, projected).set_index(["period", "scenario"])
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
    years, normal = (
        results.plan(results.models[0]).calibration,
        basin_mean(past(results, "observed")).mean(),
    )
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
        "wet_year_threshold": thresholds(results)[1],
        "dry_year_threshold": thresholds(results)[0],
    } | {f"decrease_summary, {name}": (each.min(), each.max()) for name, each in decreases.items()}


def station_means(table: pd.DataFrame) -> pd.DataFrame:
    """Table 1 by method, to its two decimals. PBIAS counts by its size."""
    sizes = table.assign(pbias_percent=table["pbias_percent"].abs())
    return sizes.groupby("method")[list(ORDERS)].mean().round(2)


def best_first(means: pd.Series) -> pd.Series:
    return means.sort_values(ascending=means.name != "cc", kind="stable")


def leads(means: pd.Series, order: list[str]) -> dict[tuple[str, str], float]:
    """By how much each method is better than each that comes after it in this order."""
    errors = -means if means.name == "cc" else means
    return {(a, b): errors[b] - errors[a] for a, b in combinations(order, 2)}


def follows(means: pd.Series, order: list[str], tie: float = 0) -> bool | None:
    """Whether the scores worsen along this order of the methods; None if a tie leaves it open."""
    least = min(leads(means, order).values())
    return None if abs(least) <= tie else bool(least > 0)


def order_verdict(means: pd.Series, order: list[str]) -> Verdict:
    """An order fails by a pair that is the wrong way round, whatever ties the others have."""
    tie = PBIAS_TIE if means.name == "pbias_percent" else 0
    holds = follows(means, order, tie) if means.notna().all() else None
    evidence = f"Means of the stations, best first: {in_order(best_first(means), 2)}."
    if holds is None:
        evidence += " Equal or missing values leave the order open."
    elif not holds:
        (ahead, behind), _ = min(leads(means, order).items(), key=lambda pair: pair[1])
        evidence += (
            f" The paper puts {label(ahead)} before {label(behind)}, but here they have "
            f"{means[ahead]:.2f} and {means[behind]:.2f}."
        )
    return holds, evidence + f" Values within {tie} count as equal." * bool(tie)


def claims(results: Results) -> Iterator[Claim]:
    text = published("urmia", "text_results").set_index("quantity")
    bias = text.loc["raw_pbias", "value"]
    yield of_place(
        results, f"The raw model is too wet, by about {bias:.0f}%.", too_wet, results, bias
    )
    means = station_means(daily_scores(results))
    own = means.loc["delta_change"]
    yield Claim(
        "Delta change is the best method by daily correlation, RMSE and PBIAS.",
        *if_known(
            means,
            all(own[score] == best_first(means[score]).iloc[0] for score in ORDERS),
            f"It has a correlation of {own['cc']:.2f}, an RMSE of {own['rmse_mm_per_day']:.2f} "
            f"mm/day and a PBIAS of {own['pbias_percent']:.2f}%. On the calibration years it is "
            "the observed record itself.",
        ),
    )
    for score, (words, order) in ORDERS.items():
        methods = [METHODS[short] for short in order]
        statement = f"By {words} the order is {', '.join(map(label, methods))}."
        yield Claim(statement, *order_verdict(means[score], methods))
    projected = cache(lambda: projections(results))
    for row in text.loc["decrease_summary"].itertuples():
        yield of_place(
            results,
            f"Under {row.case} rain falls by {row.low:g}-{row.high:g}%.",
            lambda row=row: falls(results, projected(), row.case, row.low, row.high),
        )
    for statement, test in (
        (f"The south-west ({WETTEST}) stays wettest, and the north-east ({DRIEST}) driest.", ends),
        ("Rain falls more in the north and north-east than in the south.", north_dries),
    ):
        yield of_place(results, statement, lambda test=test: test(results, projected()))


def too_wet(results: Results, printed: float) -> Verdict:
    ours = annual_scores(results).set_index("method").loc["raw", "pbias_percent"]
    evidence = f"PBIAS is {ours:.1f}%. Within {WET_BIAS_MARGIN} points counts as holding."
    return abs(ours - printed) <= WET_BIAS_MARGIN, evidence


def falls(results: Results, projected: Projections, case: str, low: float, high: float) -> Verdict:
    table = projection_table(results, projected)
    ours = table.loc[table["scenario"] == case, "basin_change_percent"]
    return if_known(
        ours,
        max(abs(ours.max() + low), abs(ours.min() + high)) <= DECREASE_MARGIN,
        f"The change runs from {ours.max():+z.1f}% to {ours.min():+z.1f}% over the periods. Within "
        f"{DECREASE_MARGIN} points at both ends counts as holding.",
    )


def normals(projected: Projections) -> pd.DataFrame:
    """Mean annual rain, with a row for each station and a column for each map."""
    return pd.DataFrame({key: table.mean() for key, table in projected.items()})


def ends(results: Results, projected: Projections) -> Verdict:
    maps = normals(projected).rename(results.stations.set_index("id")["name"]).dropna()
    if not {WETTEST, DRIEST} <= set(maps.index):
        return NO_SCORES
    wettest, driest = (maps.idxmax() == WETTEST).sum(), (maps.idxmin() == DRIEST).sum()
    return wettest == driest == maps.shape[1], (
        f"Of the {maps.shape[1]} maps, {WETTEST} is the wettest station in {wettest}, and "
        f"{DRIEST} the driest in {driest}."
    )


def north_dries(results: Results, projected: Projections) -> Verdict:
    change = 100 * (normals(projected).mean(axis=1) / past(results, "observed").mean() - 1)
    latitude = results.stations.set_index("id")["lat"][change.index]
    sides = latitude > latitude.mean(), latitude <= latitude.mean()
    north, south = (change[side].mean() for side in sides)
    return if_known(
        pd.Series([north, south]),
        north < min(south, 0),
        f"Over all periods and scenarios, rain changes by {north:+z.1f}% at the stations north of "
        f"their mean latitude, and by {south:+z.1f}% at the others.",
    )


def our_checks(results: Results) -> Iterator[Claim]:
    distances = both_rankings(results).set_index("method")["held_out_wasserstein"]
    order = distances[list(METHODS.values())].sort_values()
    evidence = (
        f"Wasserstein distance of all days together, in mm/day, best first: {in_order(order, 2)}. "
        "The monthly Wasserstein distance is another score: it compares each month on its own."
    )
    yield Claim(
        "Delta change is also best on held-out years.",
        *if_known(order, order.index[0] == "delta_change", evidence),
    )


def printed_checks() -> Iterator[Claim]:
    means = station_means(published("urmia", "table1_scores"))
    yield Claim(
        "Table 1 puts delta change first by all three scores.",
        all(best_first(means[score]).index[0] == "DC" for score in ORDERS),
        f"In Table 1 delta change has an RMSE of {means['rmse_mm_per_day']['DC']:.2f} mm/day, "
        "because it is compared with itself. On the calibration years it is the observed record.",
    )
    for score, (words, order) in ORDERS.items():
        found, same = best_first(means[score]), follows(means[score], order)
        against = "as the text does" if same else f"but the text has {', '.join(order)}"
        yield Claim(
            f"Table 1 gives the text's order by {words}.",
            same,
            f"By {words}, Table 1 orders the methods {', '.join(found.index)}, {against}. Means "
            f"of the stations: {in_order(found, 2)}.",
        )
    yield Claim(
        "Table 1 shows LOCI nearly unbiased (under 5%), as its fit implies.",
        means["pbias_percent"]["LOCI"] < 5,
        f"In Table 1 LOCI has a mean bias of {means['pbias_percent']['LOCI']:.0f}% in size. It "
        "matches the number and the mean of the wet days, so its bias should be near 0.",
    )
