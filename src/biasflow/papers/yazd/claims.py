"""The paper's numbers and claims, beside ours."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import Claim, Number, in_order, published, quoted_numbers
from biasflow.papers.yazd.station import METHODS, MODEL, Station, by_month, by_year, straight_line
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
    plan, future = station.results.plan(MODEL), station.future("raw")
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
    scores = monthly_scores(station).set_index("method")["r2"]
    r2 = scores[list(METHODS.values())]
    yield Claim(
        "Every method's R² of monthly means is about 0.95 or more.",
        verdict(r2.min() >= HIGH_R2, r2),
        f"{in_order(r2)}; {HIGH_R2} or more counts as holding. Observed climatology, with no "
        f"model, has {scores['climatology']:.3f}.",
    )
    yield Claim(
        "Linear scaling has the lowest R².",
        verdict(r2["linear_scaling"] == r2.min(), r2),
        f"{in_order(r2.sort_values())}.",
    )
    trends = annual_trends(station).set_index(["method", "period"])
    five = trends.loc[list(TRENDS.values())].droplevel("period")
    yield Claim(
        "The observed series and all four corrected ones warm significantly, at the 5% level.",
        verdict(((five["p"] < SIGNIFICANCE) & (five["z"] > 0)).all(), five["p"]),
        f"Mann-Kendall Z: {in_order(five['z'], 2)}.",
    )
    slopes = five["slope_per_year"]
    yield Claim(
        "By every method the future warms faster than the observed past.",
        verdict(slopes.drop("observed").min() > slopes["observed"], slopes),
        f"Sen's slope: {in_order(slopes)} °C a year. The paper compares Z, which is not a rate.",
    )
    slopes = trends.xs("calibration", level="period")["slope_per_year"]
    yield Claim(
        "In the calibration years the raw model warms faster than the station.",
        verdict(slopes["raw"] > slopes["observed"], slopes),
        f"Sen's slope: {in_order(slopes)} °C a year.",
    )


def verdict(holds: bool, figures: pd.Series) -> bool | None:
    return holds if figures.notna().all() else None


def printed_checks() -> Iterator[Claim]:
    r2 = published("yazd", "table2_r2").set_index("method")["r2_monthly_2006_2020"]
    yield Claim(
        "Table 2 has every R² at about 0.95 or more, and linear scaling lowest.",
        r2.min() >= HIGH_R2 and r2.idxmin() == "LS",
        f"{in_order(r2)}.",
    )
    implied = r2["LS"] ** 0.5
    yield Claim(
        "Some method of Table 2 beats the R² that it implies for observed climatology.",
        r2.max() > implied,
        "If the model's monthly anomalies are as large as the observed ones and unrelated to them, "
        f"climatology scores the square root of linear scaling's R², {implied:.3f}. The best "
        f"method has {r2.max():.3f}.",
    )
    z = published("yazd", "table3_mann_kendall").set_index("series")["z"]
    yield Claim(
        f"Table 3 has every Z above {SIGNIFICANT_Z}.", z.min() > SIGNIFICANT_Z, f"{in_order(z, 2)}."
    )
    yield Claim(
        "Table 3 gives SDSM the same Z with and without linear scaling.",
        z["SDSM"] == z["LS on SDSM"],
        f"{in_order(z[['SDSM', 'LS on SDSM']], 2)}. Additive scaling shifts every annual mean by "
        "one constant, which cannot change Z.",
    )
