"""The paper's numbers and claims, beside ours."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import Claim, Number, in_order, published, quoted_numbers
from biasflow.papers.bashar import CENTRES
from biasflow.papers.bashar.tables import (
    COMBINATION,
    PAPER_SCORES,
    brier_skill,
    crps_by_stage,
    deterministic_scores,
    station_means,
)
from biasflow.series.record import Floats

# How far ours may lie from a printed gain (in points) or skill and still bear it out.
GAIN_MARGIN, SKILL_MARGIN = 4, 0.15
# A bar of a histogram is level if it is within this share of a calibrated forecast's.
LEVEL = 0.25


def numbers(results: Results) -> Iterator[Number]:
    for row in published("bashar", "table1_models").itertuples():
        members = len(results.series(row.centre).members)
        yield Number("Table 1", f"members, {row.centre}", row.perturbed_members, members)
    ours = deterministic_scores(results).set_index("model")
    for row in published("bashar", "table4_deterministic").to_dict("records"):
        for score in PAPER_SCORES.values():
            yield Number(
                "Table 4", f"{score}, {row['model']}", row[score], ours.loc[row["model"], score]
            )
    years, skill = results.plan(CENTRES[0]).calibration, brier_skill(results).median()
    options = {label: entry["options"] for label, entry in results.study["methods"].items()}
    in_the_text = {
        "period": (years[0], years[-1]),
        "stations": len(results.stations),
        "quantile_mapping_window": options["eqm"].get("group"),
        "bma_training_window, chosen": options["bma"].get("window"),
        "bss, BMA combination; most stations": skill["bma"],
        "bss, equal-weight combination": skill["equal_weights"],
        "crps_improvement": crps_by_stage(results)["gain_percent"].mean(),
    }
    if "outline" in results.study["basin"]:
        in_the_text["basin_area"] = results.table("thiessen")["area_km2"].sum()
    yield from quoted_numbers("bashar", in_the_text)


def claims(results: Results) -> Iterator[Claim]:
    for metric, name, sign in (("correlation", "correlation", -1), ("mae", "MAE", 1)):
        raw = station_means(results, metric)["raw"]
        order = raw[(sign * raw).sort_values().index]
        yield Claim(
            f"UKMO and ECMWF are the best raw forecasts by {name}.",
            set(order.index[:2]) == {"UKMO", "ECMWF"} if order.notna().all() else None,
            f"Means of the stations: {in_order(order, 3)}.",
        )
    yield from histogram_claims(results)
    text = published("bashar", "text_results").set_index("quantity")["value"]
    gains = crps_by_stage(results)["gain_percent"]
    yield Claim(
        f"BMA lowers each centre's raw CRPS, by about {text['crps_improvement']:g}%.",
        near(gains.mean(), text["crps_improvement"], GAIN_MARGIN) and (gains > 0).all(),
        f"Percent lower: {in_order(gains, 1)}; a mean within {GAIN_MARGIN} points counts.",
    )
    skill = brier_skill(results).median()
    for method, words, printed in zip(
        ("bma", "equal_weights"), ("BMA", "equal-weight"), text["bss"], strict=True
    ):
        yield Claim(
            f"The {words} combination has a Brier skill near {printed:g}.",
            near(skill[method], printed, SKILL_MARGIN),
            f"The median of the stations is {skill[method]:.2f}; within {SKILL_MARGIN} counts.",
        )


def near(ours: float, printed: float, margin: float) -> bool | None:
    return None if np.isnan(ours) else abs(ours - printed) <= margin


def histogram_claims(results: Results) -> Iterator[Claim]:
    table = results.table("histograms")

    def measured(method: str, measure: Callable[[Floats], float]) -> pd.Series:
        """Of each centre's bars, on a scale on which a calibrated forecast's are 1."""
        shares = table[table["method"] == method].groupby("model")["share"]
        return shares.agg(lambda bars: measure(bars.to_numpy() * len(bars))).reindex(CENTRES)

    def claim(text: str, values: pd.Series, holds: pd.Series, words: str) -> Claim:
        verdict = holds.all() if values.notna().all() else None
        return Claim(text, verdict, f"{words}: {in_order(values, 2)}.")

    lean = measured("raw", lambda b: b[: len(b) // 2].mean() - b[-(len(b) // 2) :].mean())
    words = "Mean bar of the left half less that of the right, to be above 0"
    yield claim("The raw rank histograms lean left.", lean, lean > 0, words)
    ends = measured("eqm", lambda bars: min(bars[0], bars[-1]))
    words = f"The lower of the two end bars, to be above {1 + LEVEL}"
    yield claim("After quantile mapping they are U-shaped.", ends, ends > 1 + LEVEL, words)
    bumps = measured("bma", lambda bars: np.abs(bars - 1).max())
    words = f"The largest departure of a bar from 1, to be {LEVEL} at most"
    yield claim("The PIT histograms of BMA are flat.", bumps, bumps <= LEVEL, words)


def printed_checks() -> Iterator[Claim]:
    table = published("bashar", "table4_deterministic").set_index("model")
    errors = table.drop(COMBINATION).assign(r=lambda each: -each["r"])
    yield Claim(
        "Table 4 puts UKMO and ECMWF ahead of NCEP and CMA on all three scores.",
        all(set(errors[score].nsmallest(2).index) == {"UKMO", "ECMWF"} for score in errors),
        f"MAE: {in_order(errors['mae_mm'].sort_values(), 2)} mm.",
    )
    best = errors["mae_mm"].idxmin()
    yield Claim(
        "In Table 4 the combination has a lower MAE than every centre alone.",
        table.loc[COMBINATION, "mae_mm"] < table.loc[best, "mae_mm"],
        "; ".join(f"{name}: {in_order(table.loc[name], 2)}" for name in (COMBINATION, best)) + ".",
    )
    stations = published("bashar", "stations")
    stated = published("bashar", "text_results").set_index("quantity").loc["stations", "value"]
    yield Claim(
        f"Table 3 lists the {stated:g} gauges of the text.",
        len(stations) == stated,
        f"It has {len(stations)} rows. One may have been lost in the transcription.",
    )
    printed = stations[["lon_as_printed", "lat_as_printed"]]
    minutes = printed.apply(lambda column: column.str.extract(r"(\d+) min")[0].astype(int))
    yield Claim(
        "The positions in Table 3 are degrees and minutes, as printed.",
        minutes.max(axis=None) < 60,
        f"{(minutes >= 60).any(axis=1).sum()} of {len(stations)} rows have 60 minutes or more, up "
        f"to {minutes.max(axis=None)}. They are read here as hundredths of a degree.",
    )
