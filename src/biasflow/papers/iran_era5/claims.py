"""The paper's numbers and claims, beside ours."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import Claim, Number, in_order, published, quoted_numbers
from biasflow.papers.iran_era5.tables import (
    MODEL,
    PROTOCOLS,
    TESTED,
    change_signs,
    method_order,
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


def printed(table: str) -> pd.DataFrame:
    """A printed table by station, with our names for its scores."""
    return published("iran_era5", table).rename(columns={"bias": "frequency_bias"})


def by_name(table: pd.DataFrame, *more: str) -> pd.DataFrame:
    return table.drop_duplicates(["name", *more]).set_index(["name", *more])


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
    plan = results.plan(MODEL)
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
    order = method_order(results).set_index("method")
    for protocol, years in PROTOCOLS.items():
        distances = order.loc[PARAMETRIC + NON_PARAMETRIC, f"{protocol}_taylor_distance"]
        for text, holds, evidence in of_the_order(distances.sort_values()):
            known = distances.notna().all()
            yield Claim(f"{text} {years}.", holds if known else None, evidence)
        pod = change_signs(results, protocol)["pod"].dropna()
        yield Claim(
            f"No method improves POD {years}.",
            not (pod == 1).any() if len(pod) else None,
            f"It rises in {(pod == 1).sum()} and falls in {(pod == -1).sum()} of {len(pod)} pairs "
            "of station and method.",
        )
    raw = by_name(raw_scores(results))["distance_from_ideal"].dropna()
    for word, station, place in (("best", "Ilam", 0), ("worst", "Yazd", -1)):
        yield Claim(
            f"Raw ERA5 is {word} at {station}.",
            raw.index[place] == station if station in raw and len(raw) > 1 else None,
            f"Distance from the ideal scores: {in_order(raw)}.",
        )


def of_the_order(distances: pd.Series) -> Iterator[tuple[str, bool, str]]:
    """The paper ranks the methods by their nearness to the gauge in its Taylor diagrams."""
    measure = "Distance from the gauge in the Taylor diagram, as the mean of the stations"
    every = f"{measure}: {in_order(distances)}."
    yield "QUANT and RQUANT are best", set(distances.index[:2]) == {"quant", "rquant"}, every
    yield "DIST is worst", distances.index[-1] == "dist", every
    forms = distances[distances.index.isin(PTF)]
    among = f"{measure}: {in_order(forms)}."
    yield "Power is the best form of PTF", forms.index[0] == "ptf_power", among
    yield "Scale is the worst form of PTF", forms.index[-1] == "ptf_scale", among
    free, fixed = distances[NON_PARAMETRIC].mean(), distances[PARAMETRIC].mean()
    yield (
        "The non-parametric methods beat the parametric ones",
        free < fixed,
        f"{measure} and of the methods: {free:.3f} against {fixed:.3f}.",
    )


def printed_checks() -> Iterator[Claim]:
    yield from of_table4(printed("table4_raw_scores").set_index("station"))
    signs = printed("table5_change_signs").set_index(["method", "station"])
    yield Claim(
        "Table 5 never shows POD rising.",
        not (signs["pod"] == 1).any(),
        f"It rises in {(signs['pod'] == 1).sum()} of {len(signs)} rows.",
    )
    better = improved(signs).groupby("method").sum().sort_values(ascending=False)
    yield Claim(
        "Table 5 puts QUANT and RQUANT first and DIST last.",
        set(better.index[:2]) == {"QUANT", "RQUANT"} and better.index[-1] == "DIST",
        f"Stations at which ACC, SR, FAR and POFD all improve: {in_order(better, 0)}.",
    )
    text = published("iran_era5", "text_results").query("quantity == 'stations_csi_changed'")
    quoted = text.set_index(text["case"].str.split().str[0])["value"]
    falls, rises = ((signs["csi"] == s).groupby("method").sum()[quoted.index] for s in (-1, 1))
    yield Claim(
        "Table 5 has CSI falling at as many stations as the text says.",
        (falls == quoted).all(),
        f"Text: {in_order(quoted, 0)}. In the table it falls at {in_order(falls, 0)}, and rises "
        f"at {in_order(rises, 0)}.",
    )


def of_table4(table: pd.DataFrame) -> Iterator[Claim]:
    pod, sr, pofd = table["pod"], table["sr"], table["pofd"]
    distances = distance_from_ideal(dict(table.items()))
    miss = (distances - table["distance_from_ideal"]).abs().max()
    yield Claim(
        "Table 4's distances are the mean squared departure of its seven scores from the ideal.",
        miss <= ROUNDING,
        f"Worked out again, they differ by at most {miss:.4f}.",
    )
    yield Claim(
        "Table 4 is in order of that distance, from Ilam to Yazd.",
        distances.is_monotonic_increasing and list(table.index[[0, -1]]) == ["Ilam", "Yazd"],
        f"Worked out again: {in_order(distances, 4)}.",
    )
    implied = pd.DataFrame(
        {"far": 1 - sr, "frequency_bias": pod / sr, "csi": 1 / (1 / pod + 1 / sr - 1)}
    )
    miss = (implied - table[implied.columns]).abs().max().max()
    yield Claim(
        "Table 4's FAR, frequency bias and CSI follow from its POD and SR.",
        miss <= ROUNDING,
        f"They differ by at most {miss:.4f}.",
    )
    wet_share = pofd / (pofd + pod * (1 / sr - 1))
    accuracy = wet_share * pod + (1 - wet_share) * (1 - pofd)
    mended = distance_from_ideal(dict(table.assign(acc=accuracy).items()))
    odd = table.index[(accuracy - table["acc"]).abs() > ROUNDING]
    yield Claim(
        "Table 4's accuracies follow from its POD, SR and POFD.",
        odd.empty,
        f"{len(table) - len(odd)} of {len(table)} do."
        + "".join(
            f" {name}'s {table['acc'][name]:.3f} is impossible: its other scores imply "
            f"{accuracy[name]:.3f}, and a distance of {mended[name]:.3f}."
            for name in odd
        ),
    )
    text = published("iran_era5", "text_results").query("quantity == 'csi'")["value"].max()
    yield Claim(
        "Table 4's highest CSI is the one in the text.",
        round(table["csi"].max(), 2) == text,
        f"The table has {table['csi'].max():.3f} and the text {text:.2f}.",
    )
