"""The paper's numbers and claims, beside ours."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import (
    Claim,
    Number,
    Verdict,
    if_known,
    in_order,
    of_place,
    published,
    quoted_numbers,
)
from biasflow.papers.yazd.station import METHODS, Station, by_month, by_year, straight_line
from biasflow.papers.yazd.tables import annual_trends, monthly_scores

# The least R² that rounds to the paper's "about 0.95", and its level of significance.
HIGH_R2, SIGNIFICANCE, SIGNIFICANT_Z = 0.945, 0.05, 1.96
# Table 3's series, as rows of ours.
TRENDS = {"Observed": ("observed", "calibration")} | {
    name: (method, "scenario") for name, method in METHODS.items()
}


def numbers(results: Results) -> Iterator[Number]:
    station = Station(results)
    r2 = monthly_scores(station).set_index("method")["r2"]
    for row in published("yazd", "table2_r2").itertuples():
        ours = r2[METHODS[row.method]]
        yield Number(
            "Table 2", f"R² of monthly means, {row.method}", row.r2_monthly_2006_2020, ours
        )
    z = annual_trends(station).set_index(["method", "period"])["z"]
    for row in published("yazd", "table3_mann_kendall").itertuples():
        item = f"Mann-Kendall Z, {row.series}, {row.first_year}-{row.last_year}"
        yield Number("Table 3", item, row.z, z[TRENDS[row.series]])
    yield from quoted_numbers("yazd", in_the_text(station))


def in_the_text(station: Station) -> dict[str, object]:
    """The extremes are ours over the same years, whenever they occur."""
    plan, future = station.results.plan(station.model), station.future("raw")
    past, tested = station.past("observed"), station.tested("observed")
    ours: dict[str, object] = {
        "calibration_period": (plan.calibration[0], plan.calibration[-1]),
        "evaluation_period": (plan.tested[0], plan.tested[-1]),
        "projection_period": (future.dates.year[0], future.dates.year[-1]),
        "observed_warmest_years": ", ".join(map(str, sorted(by_year(past).nlargest(3).index))),
    }
    series = {
        ("observed_monthly", "1966-2005"): by_month(past),
        ("observed_monthly", "2006-2020"): by_month(tested),
        ("observed_annual", "2006-2020"): by_year(tested),
        ("raw_model_monthly", "1966-2005"): by_month(station.past("raw")),
        ("raw_model_monthly", "2006-2045"): by_month(future),
    }
    for row in published("yazd", "text_results").itertuples():
        name, _, extreme = row.quantity.rpartition("_")
        if extreme in ("max", "min"):
            ours[f"{row.quantity}, {row.case}"] = series[name, row.case[:9]].agg(extreme)
    for case, record in (("A", station.past("raw")), ("B", station.future("linear_scaling"))):
        slope, level = straight_line(by_year(record))
        ours[f"trend_line_slope, line {case}"] = slope
        ours[f"trend_line_intercept, line {case}"] = level
    return ours


def claims(results: Results) -> Iterator[Claim]:
    station = Station(results)
    r2 = monthly_scores(station).set_index("method")["r2"][station.methods].round(3).sort_values()
    evidence = f"R² at {station.name}, lowest first: {in_order(r2)}."
    high = if_known(r2, r2.min() >= HIGH_R2, f"{evidence} We accept {HIGH_R2} or more.")
    if len(set(station.tested("observed").dates.month)) < 12:
        high = None, "The paper's R² measures the seasonal cycle, and these data lack some months."
    yield Claim("Every method's R² of monthly means is about 0.95 or more.", *high)
    yield Claim(
        "Linear scaling has the lowest R².",
        *if_known(r2, r2.get("linear_scaling") == r2.min(), evidence),
    )
    text = "The observed series and all four corrected ones warm significantly, at the 5% level."
    yield of_place(results, text, all_warm, station)
    text = "By every method the future warms faster than the observed past."
    yield of_place(results, text, future_faster, station, "z", "By the paper's measure, Z")
    text = "In the calibration years the raw model warms faster than the station."
    yield of_place(results, text, model_faster, station)


def table3(station: Station) -> pd.DataFrame:
    """The trends that the paper prints: the observed past, and each method's future."""
    trends = annual_trends(station)
    return trends[trends["method"] != "raw"].set_index("method")


def all_warm(station: Station) -> Verdict:
    trends = table3(station)
    holds = ((trends["p"] < SIGNIFICANCE) & (trends["z"] > 0)).all()
    return if_known(trends["p"], holds, f"Mann-Kendall Z: {in_order(trends['z'], 2)}.")


def future_faster(station: Station, measure: str, words: str) -> Verdict:
    values = table3(station)[measure]
    holds = values.drop("observed").min() > values["observed"]
    return if_known(values, holds, f"{words}: {in_order(values, 2 if measure == 'z' else 3)}.")


def model_faster(station: Station) -> Verdict:
    slopes = pd.Series({m: straight_line(by_year(station.past(m)))[0] for m in ("raw", "observed")})
    evidence = f"Slopes of the trend lines, in °C a year: {in_order(slopes)}."
    return if_known(slopes, slopes["raw"] > slopes["observed"], evidence)


def our_checks(results: Results) -> Iterator[Claim]:
    station = Station(results)
    r2 = monthly_scores(station).set_index("method")["r2"].drop("raw").sort_values(ascending=False)
    yield Claim(
        "Some method has a higher R² than climatology, which needs no model.",
        *if_known(r2, r2.index[0] != "climatology", f"R², highest first: {in_order(r2)}."),
    )
    text = "The future also warms faster by Sen's slope, which unlike Z is a rate."
    yield of_place(results, text, future_faster, station, "slope_per_year", "In °C a year")


def printed_checks() -> Iterator[Claim]:
    r2 = published("yazd", "table2_r2").set_index("method")["r2_monthly_2006_2020"]
    yield Claim(
        "Table 2 has every R² at about 0.95 or more, and linear scaling lowest.",
        r2.min() >= HIGH_R2 and r2.idxmin() == "LS",
        f"In Table 2, R² runs from {r2.min():.3f} ({r2.idxmin()}) to {r2.max():.3f}.",
    )
    z = published("yazd", "table3_mann_kendall").set_index("series")["z"]
    yield Claim(
        f"Table 3 has every Z above {SIGNIFICANT_Z}.",
        z.min() > SIGNIFICANT_Z,
        f"In Table 3, Z runs from {z.min():.2f} to {z.max():.2f}, and a significant trend needs "
        f"{SIGNIFICANT_Z}.",
    )
    implied = r2["LS"] ** 0.5
    yield Claim(
        "Some method of Table 2 beats the R² that it implies for observed climatology.",
        r2.max() > implied,
        f"Table 2 suggests an R² of {implied:.3f} for the observed monthly means alone, with no "
        f"model; its best method has {r2.max():.3f}. The first number is the square root of linear "
        "scaling's R². It assumes that the model's months vary as much as the observed ones, and "
        "independently of them.",
    )
    yield Claim(
        "Table 3 gives SDSM the same Z with and without linear scaling.",
        z["SDSM"] == z["LS on SDSM"],
        f"Table 3 gives SDSM a Z of {z['SDSM']:.2f}, and {z['LS on SDSM']:.2f} after linear "
        "scaling. Scaling adds the same amount to every annual mean, which cannot change Z.",
    )
