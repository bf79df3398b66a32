"""The paper's numbers and claims, beside ours."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import pandas as pd
from scipy.stats import energy_distance

from biasflow.evaluation.results import Results
from biasflow.evaluation.yearly import summed
from biasflow.papers import (
    NO_SCORES,
    Claim,
    Number,
    Verdict,
    in_order,
    of_place,
    published,
    quoted_numbers,
)
from biasflow.papers.luck import Luck, before, in_turn, leads, method_cases
from biasflow.papers.urmia.basin import METHODS, basin_mean, past, projections
from biasflow.papers.urmia.future import Future
from biasflow.papers.urmia.tables import (
    PAPER_SCORES,
    annual_scores,
    daily_scores,
    projection_table,
    thresholds,
)
from biasflow.scores import errors
from biasflow.study.names import in_sentence

# The text's order of the methods by each score of Table 1, from best to worst.
ORDERS = {
    "cc": ("correlation", ["DC", "PT", "DM", "LS", "LOCI"]),
    "rmse_mm_per_day": ("RMSE", ["DC", "LS", "LOCI", "PT", "DM"]),
    "pbias_percent": ("size of PBIAS", ["DC", "LS", "PT", "DM", "LOCI"]),
}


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


def claims(results: Results) -> Iterator[Claim]:
    observed = basin_mean(past(results, "observed")).dropna()
    luck = Luck.of(results, results.plan(results.models[0]).calibration)
    annual = {}
    for method in ("raw", *METHODS.values()):
        series = basin_mean(past(results, method)).reindex(observed.index)
        sums = errors.terms(series.to_numpy(), observed.to_numpy())
        annual[method] = pd.DataFrame(errors.from_sums(luck.summed(sums, observed.index)))
    text = published("urmia", "text_results").set_index("quantity")
    printed, bias = text.loc["raw_pbias", "value"], annual["raw"][["pbias"]]
    yield of_place(
        results,
        f"The raw model is too wet, by about {printed:.0f}%.",
        luck.near,
        *(bias, printed, f"Its PBIAS is {luck.text(bias['pbias'], 0)}%."),
    )
    yield from of_table1(results, luck)
    rmse = pd.DataFrame({method: annual[method]["rmse"] for method in METHODS.values()})
    worst = ["loci", "distribution_mapping"]
    yield Claim(
        "LOCI and distribution mapping fit the basin's yearly totals worst.",
        *luck.ahead(
            rmse,
            before(rmse.columns.drop(worst), worst),
            0,
            f"RMSE in mm: {in_order(rmse.iloc[0].sort_values(), 0)}.",
        ),
    )
    future = cache(lambda: Future.of(results))
    for row in text.loc["decrease_summary"].itertuples():
        yield of_place(
            results,
            f"Under {row.case} rain falls by {row.low:g}-{row.high:g}%.",
            lambda row=row: future().falls(row.case, row.low, row.high),
        )
    for statement, test in (
        ("The south-west (Saqez) stays wettest, and the north-east (Sarab) driest.", Future.ends),
        ("Rain falls more in the north and north-east than in the south.", Future.north_dries),
        ("Every station is drier under SSP5-8.5 than under SSP1-2.6.", Future.drier_if_warmer),
        ("From 2051 all but the south-west lies below the basin's past mean.", Future.below_normal),
    ):
        yield of_place(results, statement, lambda test=test: test(future()))


def of_table1(results: Results, luck: Luck) -> Iterator[Claim]:
    drawn = {
        case.method: errors.from_sums(luck.summed(summed(errors.terms, case), case.years))
        for case in method_cases(results, "in_sample")
        if (case.model, case.subset) == (results.models[0], "all")
    }
    # As errors, and as means of the stations.
    cc, rmse, pbias = (
        pd.DataFrame({m: pd.DataFrame(turn(drawn[m][score])).mean() for m in METHODS.values()})
        for score, turn in zip(PAPER_SCORES, (np.negative, np.positive, np.abs), strict=True)
    )
    pairs, own = before(["delta_change"], METHODS.values()), rmse["delta_change"].iloc[0]
    yield Claim(
        "Delta change is the best method by daily correlation, RMSE and PBIAS.",
        *luck.positive(
            pd.concat([leads(each, pairs) for each in (cc, rmse)], axis=1, ignore_index=True),
            f"Its RMSE is {own:.2f} mm/day, because on the years of the fit it is the observed "
            f"record itself. The next best has {rmse.iloc[0].drop('delta_change').min():.2f}.",
        ),
    )
    for (words, order), each in zip(ORDERS.values(), (cc, rmse, pbias), strict=True):
        methods, means = [METHODS[short] for short in order], each.iloc[0].sort_values()
        evidence = f"Best first: {in_order(-means if each is cc else means, 2)}."
        yield Claim(
            f"By {words} the order is {', '.join(map(in_sentence, methods))}.",
            *luck.ahead(each, in_turn(methods), 2, evidence),
        )


def our_checks(results: Results) -> Iterator[Claim]:
    yield Claim("Delta change is also best on years that its fit never saw.", *held_out(results))


def held_out(results: Results) -> Verdict:
    """Delta change replays other years, so only distributions compare, and the folds are drawn."""
    by_fold = {
        case.method: [cramer(gauges.values, series.values) for gauges, series in case.like_for_like]
        for case in method_cases(results, "held_out")
        if (case.model, case.subset) == (results.models[0], "all")
    }
    table = pd.DataFrame(by_fold).reindex(columns=list(METHODS.values())).dropna()
    if table.empty:
        return NO_SCORES
    luck = Luck.of(results, table.index)
    drawn = luck.means(table)
    means = drawn.iloc[0].sort_values()
    evidence = f"The Cramér distance of daily rain, best first: {in_order(means)} mm/day."
    return luck.ahead(drawn, before(["delta_change"], drawn), 3, evidence)


def cramer(gauges: np.ndarray, series: np.ndarray) -> float:
    """The mean over the stations of the integral of the squared gap between two distributions."""
    pairs = ([each[~np.isnan(each)] for each in both] for both in zip(gauges, series, strict=True))
    found = [energy_distance(a, b) ** 2 / 2 for a, b in pairs if a.size and b.size]
    return pd.Series(found, dtype=float).mean()


def printed_checks() -> Iterator[Claim]:
    means = station_means(published("urmia", "table1_scores"))
    yield Claim(
        "Table 1 puts delta change first by all three scores.",
        all(best_first(means[score]).index[0] == "DC" for score in ORDERS),
        f"In Table 1 delta change has an RMSE of {means['rmse_mm_per_day']['DC']:.2f} mm/day, "
        "because it is compared with itself. On the calibration years it is the observed record.",
    )
    for score, (words, order) in ORDERS.items():
        found, same = best_first(means[score]), list(best_first(means[score]).index) == order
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
