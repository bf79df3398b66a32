"""The paper's numbers and claims, beside ours."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.evaluation.windows import WINDOWS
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
from biasflow.papers.bashar.tables import (
    COMBINATION,
    PAPER_SCORES,
    brier_skill,
    centres,
    crps_by_stage,
    deterministic_scores,
    grand,
    station_means,
)
from biasflow.series.record import Floats

# How far ours may lie from a printed gain (in points) or skill and still bear it out.
GAIN_MARGIN, SKILL_MARGIN = 4, 0.15
# A bar of a histogram is level if it is within this share of a calibrated forecast's.
LEVEL = 0.25
# The combination is like UKMO if no score of Table 4 is worse by more than this share.
ALIKE = 0.02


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
    years, skill = results.plan(results.models[0]).calibration, brier_skill(results).median()
    options = {label: entry["options"] for label, entry in results.study["methods"].items()}
    tried = [days for days in results.study.get("windows", WINDOWS) if days != "all"]
    in_the_text = {
        "period": (years[0], years[-1]),
        "stations": len(results.stations),
        "quantile_mapping_window": options["eqm"].get("group"),
        "bma_training_window, range tried": (min(tried), max(tried)) if tried else None,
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
        text = f"UKMO and ECMWF are the best raw forecasts by {name}."
        raw = station_means(results, metric)["raw"]
        yield of_place(results, text, leading, raw, sign, ["UKMO", "ECMWF"])
    yield from crps_claims(results)
    yield from histogram_claims(results)
    yield from combination_claims(results)


def leading(scores: pd.Series, sign: int, names: list[str]) -> Verdict:
    """Whether these centres come first. `sign` is 1 where lower is better."""
    order = scores[(sign * scores).sort_values().index]
    holds = set(order.index[: len(names)]) == set(names)
    return if_known(order.reindex(names), holds, f"Means of the stations: {in_order(order)}.")


def near(ours: float, printed: float, margin: float, words: str) -> Verdict:
    evidence = f"{words} Within {margin:g} of the printed value counts as holding."
    return if_known(pd.Series([ours]), abs(ours - printed) <= margin, evidence)


def quoted(quantity: str) -> pd.Series:
    return published("bashar", "text_results").set_index("quantity").loc[[quantity], "value"]


def crps_claims(results: Results) -> Iterator[Claim]:
    crps = crps_by_stage(results)
    gains, (printed,) = crps["gain_percent"], quoted("crps_improvement")
    yield Claim(
        "BMA lowers the CRPS of every centre's raw forecast.",
        *if_known(gains, (gains > 0).all(), f"Gain in percent: {in_order(gains, 0)}."),
    )
    text, words = f"That gain is about {printed:g}%.", f"The mean gain is {gains.mean():z.0f}%."
    yield of_place(results, text, near, gains.mean(), printed, GAIN_MARGIN, words)
    text = "After BMA, ECMWF has the best CRPS."
    yield of_place(results, text, leading, crps["bma"], 1, ["ECMWF"])
    ukmo = crps.reindex(["UKMO"]).iloc[0][["eqm", "bma"]]
    text = "For UKMO, the CRPS after BMA is a little worse than after quantile mapping alone."
    evidence = f"CRPS in mm/day: {in_order(ukmo)}."
    yield of_place(results, text, if_known, ukmo, ukmo["bma"] > ukmo["eqm"], evidence)


def histogram_claims(results: Results) -> Iterator[Claim]:
    table = results.table("histograms")

    def measured(method: str, measure: Callable[[Floats], float]) -> pd.Series:
        """Of each centre's bars, on a scale on which a calibrated forecast's are 1."""
        shares = table[table["method"] == method].groupby("model")["share"]
        values = shares.agg(lambda bars: measure(bars.to_numpy() * len(bars)))
        return values.reindex(centres(results))

    def verdict(values: pd.Series, holds: pd.Series, words: str) -> Verdict:
        return if_known(values, holds.all(), f"{words}: {in_order(values, 2)}.")

    lean = measured("raw", lambda b: b[: len(b) // 2].mean() - b[-(len(b) // 2) :].mean())
    words = "The left half must be higher than the right. It is higher by"
    yield of_place(results, "The raw rank histograms lean left.", verdict, lean, lean > 0, words)
    ends = measured("eqm", lambda bars: min(bars[0], bars[-1]))
    words = f"Flat bars are 1, and both end bars must be above {1 + LEVEL}. The lower one is"
    text = "After quantile mapping the rank histograms are U-shaped."
    yield Claim(text, *verdict(ends, ends > 1 + LEVEL, words))
    bumps = measured("bma", lambda bars: np.abs(bars - 1).max())
    words = f"Every bar must be within {LEVEL} of 1. The largest departure is"
    yield Claim("The PIT histograms of BMA are flat.", *verdict(bumps, bumps <= LEVEL, words))


def combination_claims(results: Results) -> Iterator[Claim]:
    skill = brier_skill(results).median()[["bma", "equal_weights"]]
    evidence = f"The median of the stations: {in_order(skill, 2)}."
    yield Claim(
        "Joining the centres by BMA gives a higher Brier skill than equal weights.",
        *if_known(skill, skill["bma"] > skill["equal_weights"], evidence),
    )
    for ours, name, printed in zip(skill, ("BMA", "equal-weight"), quoted("bss"), strict=True):
        text = f"The {name} combination has a Brier skill near {printed:g}."
        words = f"The median of the stations is {ours:z.2f}."
        yield of_place(results, text, near, ours, printed, SKILL_MARGIN, words)
    rows = results.score("bss", method="bma").pivot(
        index="station", columns="model", values="value"
    )
    rows = rows.reindex(columns=[grand(results), *centres(results)]).dropna()
    wins = rows[grand(results)] > rows[centres(results)].max(axis=1)
    evidence = f"It beats every centre's own BMA at {wins.sum()} of {len(wins)} stations."
    yield Claim(
        "The grand ensemble has a higher Brier skill than each centre, at every station.",
        *if_known(rows, wins.all(), evidence),
    )
    text = "For the basin mean, the combination is like UKMO and better than the other centres."
    yield of_place(results, text, lambda: like_ukmo(deterministic_scores(results)))


def like_ukmo(table4: pd.DataFrame) -> Verdict:
    table = table4.set_index("model")
    if not {COMBINATION, "UKMO"} <= set(table.index):
        return NO_SCORES
    errors = table.assign(r=-table["r"])
    joined, ukmo = errors.loc[COMBINATION], errors.loc["UKMO"]
    alike = (joined - ukmo <= ALIKE * ukmo.abs()).all()
    better = (joined < errors.drop([COMBINATION, "UKMO"])).all(axis=None)
    mae = table["mae_mm"]
    return if_known(
        table.stack(),
        alike and better,
        f"In Table 4 the combination has an MAE of {mae[COMBINATION]:.2f} mm and UKMO "
        f"{mae['UKMO']:.2f}, where within {ALIKE:.0%} counts as alike; the other centres have "
        f"{mae.drop([COMBINATION, 'UKMO']).min():.2f} or more. All three scores count.",
    )


def our_checks(results: Results) -> Iterator[Claim]:
    skill = brier_skill(results).median()[["bma", "bma_equal"]].round(3)
    evidence = (
        f"Median Brier skill of the stations: {in_order(skill)}. Both are calibrated by BMA, so "
        "only the weights differ."
    )
    yield Claim(
        "BMA's fitted weights add skill, beyond what its calibration adds.",
        *if_known(skill, skill["bma"] > skill["bma_equal"], evidence),
    )


def printed_checks() -> Iterator[Claim]:
    table = published("bashar", "table4_deterministic")
    errors = table.set_index("model").drop(COMBINATION).assign(r=lambda each: -each["r"])
    yield Claim(
        "Table 4 puts UKMO and ECMWF ahead of NCEP and CMA on all three scores.",
        all(set(errors[score].nsmallest(2).index) == {"UKMO", "ECMWF"} for score in errors),
        f"By MAE, Table 4 orders the centres {', '.join(errors['mae_mm'].sort_values().index)}.",
    )
    yield Claim(
        "In Table 4 the combination is like UKMO and better than the other three centres.",
        *like_ukmo(table),
    )
    stations = published("bashar", "stations")
    stated = published("bashar", "text_results").set_index("quantity").loc["stations", "value"]
    yield Claim(
        f"Table 3 lists the {stated:g} gauges of the text.",
        len(stations) == stated,
        f"Table 3 lists {len(stations)} gauges, and the text says {stated:g}. One may have been "
        "lost in the transcription.",
    )
    printed = stations[["lon_as_printed", "lat_as_printed"]]
    minutes = printed.apply(lambda column: column.str.extract(r"(\d+) min")[0].astype(int))
    yield Claim(
        "The positions in Table 3 are degrees and minutes, as printed.",
        minutes.max(axis=None) < 60,
        f"In Table 3, {(minutes >= 60).any(axis=1).sum()} of {len(stations)} positions have 60 "
        f"minutes or more, up to {minutes.max(axis=None)}. We read them as hundredths of a degree.",
    )
