"""The paper's numbers and claims, beside ours."""

from collections.abc import Iterator

import numpy as np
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
from biasflow.papers.iran_era5.tables import (
    TAYLOR,
    TESTED,
    by_name,
    change_signs,
    method_ranks,
    printed,
    raw_scores,
    station_table,
    tested_changes,
)
from biasflow.scores.categorical import IDEAL, distance_from_ideal
from biasflow.scores.changes import RISK

FORMS = ("scale", "linear", "power", "power_x0", "expasympt", "expasympt_x0")
PTF = [f"ptf_{form}" for form in FORMS]
PARAMETRIC, NON_PARAMETRIC = [*PTF, "dist"], ["quant", "rquant", "ssplin"]
# The text's groups of methods, and the signs in Table 5 that it calls an improvement.
GROUPS = {"QUANT and RQUANT": ["quant", "rquant"]} | {name: [TESTED[name]] for name in TESTED}
IMPROVED = {"acc": 1, "sr": 1, "far": -1, "pofd": -1}
# A frequency bias this near to 1 counts as removed.
UNBIASED = 0.01
# What rounding to three decimals can do to a score that is worked out from others.
ROUNDING = 0.003
# Where the paper finds ERA5 poor: two extra-arid stations, a very humid one and a high one.
POOR = ["Chabahar", "Yazd", "Sari", "Shahrekord"]


def numbers(results: Results) -> Iterator[Number]:
    normals = by_name(station_table(results))["annual_mm"]
    for row in printed("stations").to_dict("records"):
        item, value = f"mean annual rain, {row['station']} (mm)", row["mean_annual_precip_mm"]
        yield Number("Tables 1-2", item, value, normals.get(row["station"]))
    raw = by_name(raw_scores(results))
    for row in printed("table4_raw_scores").to_dict("records"):
        for score in (*IDEAL, "distance_from_ideal"):
            ours = raw[score].get(row["station"])
            yield Number("Table 4", f"{score}, {row['station']}", row[score], ours)
    signs = by_name(change_signs(results, "in_sample"), "method")
    for row in printed("table5_change_signs").to_dict("records"):
        for score in IDEAL:
            ours = signs[score].dropna().get((row["station"], TESTED[row["method"]]))
            item = f"change of {score}, {row['method']}, {row['station']}"
            yield Number("Table 5", item, row[score], ours)
    yield from quoted_numbers("iran_era5", of_raw_era5(results, raw) | of_the_methods(results))


def of_raw_era5(results: Results, raw: pd.DataFrame) -> dict[str, object]:
    plan = results.plan(results.models[0])
    found: dict[str, object] = {
        "period": (plan.calibration[0], plan.calibration[-1]),
        "stations_acc_above_0.8": (raw["acc"] > 0.8).sum(),
        "stations_pofd_below_0.1": (raw["pofd"] < 0.1).sum(),
        "stations_pod_above_0.7": (raw["pod"] > 0.7).sum(),
        "stations_far_below_0.4": (raw["far"] < 0.4).sum(),
        "stations_csi_above_0.5": (raw["csi"] > 0.5).sum(),
        "sr_level_mentioned": raw["sr"].min(),
        "csi, Bandar Anzali and Ilam; highest": raw["csi"].reindex(["Bandar Anzali", "Ilam"]).max(),
        "pod": raw["pod"].get("Yazd"),
        "bias": raw["frequency_bias"].get("Yazd"),
    }
    for score, station, end in (
        ("acc", "Sari", "lowest"),
        ("sr", "Shahrekord", "lowest"),
        ("far", "Ilam", "lowest"),
        ("far", "Shahrekord", "highest"),
        ("csi", "Yazd", "lowest"),
    ):
        found[f"{score}, {station}; {end}"] = raw[score].get(station)
    gauges = plan.cut(results.observed, plan.calibration).values[:, 0]
    for name, rain in zip(results.stations["name"], gauges, strict=True):
        if not np.isnan(rain).all():
            found[f"rain_days, {name}"] = (rain > 0).sum()
            found[f"rain_days_below_2mm, {name}"] = ((rain > 0) & (rain < 2)).sum()
            found |= {f"days_above_{mm}mm, {name}": (rain > mm).sum() for mm in (10, 20)}
    return found


def of_the_methods(results: Results) -> dict[str, object]:
    """The text's counts of stations. A group counts where all its methods do."""
    signs = change_signs(results, "in_sample").set_index(["station", "method"])[list(IDEAL)]
    if signs.isna().all(axis=None):  # too few years for the test
        return {}
    signs = signs.fillna(0).astype(int)
    bias = tested_changes(results, "in_sample").query("metric == 'frequency_bias'")
    bias = bias.set_index(["station", "method"]).reindex(signs.index)
    left = (bias["corrected"] - 1).abs()
    nearer = (signs["frequency_bias"] != 0) & (left < (bias["raw"] - 1).abs())
    tests = {
        "stations_improved_acc_sr_far_pofd": improved(signs),
        "stations_csi_changed": signs["csi"] == 1,
        "stations_bias_improved": nearer,
        "stations_bias_removed": nearer & (left <= UNBIASED),
        "stations_bias_reduced": nearer & (left > UNBIASED),
    }
    window = results.study["methods"]["quant"]["options"].get("group")
    return {
        "stations_pod_improved": (signs["pod"] == 1).groupby("station").any().sum(),
        "significance_level": 100 * RISK,
        "quantile_window": window,
    } | {
        f"{quantity}, {group}": passed.unstack()[methods].all(axis=1).sum()
        for quantity, passed in tests.items()
        for group, methods in GROUPS.items()
    }


def improved(signs: pd.DataFrame) -> pd.Series:
    return (signs[list(IMPROVED)] == pd.Series(IMPROVED)).all(axis=1)


def claims(results: Results) -> Iterator[Claim]:
    yield from of_the_methods_in(results, "in_sample")
    raw = by_name(raw_scores(results))["distance_from_ideal"].dropna()
    yield of_place(results, "Raw ERA5 is best at Ilam.", placed_at, raw, ["Ilam"], raw.index[:1])
    yield of_place(results, "Raw ERA5 is worst at Yazd.", placed_at, raw, ["Yazd"], raw.index[-1:])
    text = (
        "ERA5 is poorest at the extra-arid stations (Chabahar, Yazd), at very humid Sari and at "
        "high Shahrekord."
    )
    yield of_place(results, text, placed_at, raw, POOR, raw.index[-len(POOR) :])


def our_checks(results: Results) -> Iterator[Claim]:
    for claim in of_the_methods_in(results, "held_out"):
        yield claim._replace(text=f"{claim.text[:-1]} on held-out years.")


def placed_at(distances: pd.Series, stations: list[str], found: pd.Index) -> Verdict:
    if not set(stations) < set(distances.index):
        return NO_SCORES
    evidence = f"Distance from the ideal scores, best first: {in_order(distances)}."
    return set(stations) == set(found), evidence


def of_the_methods_in(results: Results, protocol: str) -> Iterator[Claim]:
    ranks = method_ranks(results, protocol)["mean_rank"]
    forms = method_ranks(results, protocol, "ptf_")[TAYLOR].mean(axis=1)
    yield from of_the_order(ranks, forms)
    pod = change_signs(results, protocol)["pod"].dropna()
    evidence = (
        f"Of {len(pod)} pairs of station and method, it rises in {(pod == 1).sum()} and falls in "
        f"{(pod == -1).sum()}."
    )
    yield Claim("No method improves POD.", *if_known(pod, not (pod == 1).any(), evidence))


def of_the_order(ranks: pd.Series, forms: pd.Series) -> Iterator[Claim]:
    """From mean ranks. The paper compares the forms of PTF in its Taylor diagrams alone."""
    ranks = ranks.reindex(PARAMETRIC + NON_PARAMETRIC).sort_values()
    forms = forms.reindex(PTF).sort_values()
    every = f"Mean rank by the Taylor diagram and the event scores: {in_order(ranks, 1)}."
    among = f"Mean rank by the Taylor diagram: {in_order(forms, 1)}."
    free, fixed = ranks[NON_PARAMETRIC].mean(), ranks[PARAMETRIC].mean()

    def place(method: str) -> str:
        return f"It is number {ranks.index.get_loc(method) + 1} of {len(ranks)} by mean rank."

    for text, holds, evidence in (
        ("QUANT and RQUANT are best.", set(ranks.index[:2]) == {"quant", "rquant"}, every),
        ("SSPLIN is third.", ranks.index[2] == "ssplin", place("ssplin")),
        ("DIST is worst.", ranks.index[-1] == "dist", place("dist")),
        ("Power is the best form of PTF.", forms.index[0] == "ptf_power", among),
        ("Scale is the worst form of PTF.", forms.index[-1] == "ptf_scale", among),
        (
            "The non-parametric methods beat the parametric ones.",
            free < fixed,
            f"Their mean rank is {free:.1f}, against {fixed:.1f}.",
        ),
    ):
        yield Claim(text, *if_known(ranks, holds, evidence))


def printed_checks() -> Iterator[Claim]:
    signs = printed("table5_change_signs").set_index(["method", "station"])
    better = improved(signs).groupby("method").sum().sort_values(ascending=False)
    yield Claim(
        "Table 5 puts QUANT and RQUANT first and DIST last.",
        set(better.index[:2]) == {"QUANT", "RQUANT"} and better.index[-1] == "DIST",
        f"In Table 5, QUANT improves ACC, SR, FAR and POFD at {better['QUANT']} stations, RQUANT "
        f"at {better['RQUANT']} and DIST at {better['DIST']}.",
    )
    yield from of_table4(printed("table4_raw_scores").set_index("station"))
    yield Claim(
        "Table 5 never shows POD rising.",
        not (signs["pod"] == 1).any(),
        f"In Table 5, POD rises in {(signs['pod'] == 1).sum()} of {len(signs)} rows.",
    )
    text = published("iran_era5", "text_results").query("quantity == 'stations_csi_changed'")
    quoted = text.set_index(text["case"].str.split().str[0])["value"]
    falls, rises = ((signs["csi"] == s).groupby("method").sum()[quoted.index] for s in (-1, 1))
    yield Claim(
        "Table 5 has CSI falling at as many stations as the text says.",
        (falls == quoted).all(),
        f"The text counts the stations at which CSI falls as {in_order(quoted, 0)}. In Table 5 it "
        f"falls at {in_order(falls, 0)}. It rises at {in_order(rises, 0)}.",
    )


def of_table4(table: pd.DataFrame) -> Iterator[Claim]:
    pod, sr, pofd = table["pod"], table["sr"], table["pofd"]
    distances = distance_from_ideal(dict(table.items()))
    order = distances.sort_values().index
    yield Claim(
        "Table 4 is in order of its distance from the ideal scores, from Ilam to Yazd.",
        distances.is_monotonic_increasing and list(order[[0, -1]]) == ["Ilam", "Yazd"],
        f"By the scores of Table 4, ERA5 is best at {order[0]} and worst at {order[-1]}.",
    )
    wet_share = pofd / (pofd + pod * (1 / sr - 1))
    accuracy = wet_share * pod + (1 - wet_share) * (1 - pofd)
    odd = table.index[(accuracy - table["acc"]).abs() > ROUNDING]
    yield Claim(
        "Table 4's accuracies follow from its POD, SR and POFD.",
        odd.empty,
        "".join(
            f"Among the accuracies of Table 4, {name}'s {table['acc'][name]:.3f} is impossible: "
            f"its other scores imply {accuracy[name]:.3f}. "
            for name in odd
        )
        + f"{len(table) - len(odd)} of the {len(table)} stations agree.",
    )
    miss = (distances - table["distance_from_ideal"]).abs().max()
    yield Claim(
        "Table 4's distances are the mean squared departure of its seven scores from the ideal.",
        miss <= ROUNDING,
        f"Worked out again, the distances of Table 4 differ by at most {miss:.4f}.",
    )
    implied = pd.DataFrame(
        {"far": 1 - sr, "frequency_bias": pod / sr, "csi": 1 / (1 / pod + 1 / sr - 1)}
    )
    miss = (implied - table[implied.columns]).abs().max().max()
    yield Claim(
        "Table 4's FAR, frequency bias and CSI follow from its POD and SR.",
        miss <= ROUNDING,
        f"Worked out again, FAR, BIAS and CSI of Table 4 differ by at most {miss:.4f}.",
    )
    text = published("iran_era5", "text_results").query("quantity == 'csi'")["value"].max()
    yield Claim(
        "Table 4's highest CSI is the one in the text.",
        round(table["csi"].max(), 2) == text,
        f"The highest CSI is {table['csi'].max():.3f} in Table 4, and {text:.2f} in the text.",
    )
