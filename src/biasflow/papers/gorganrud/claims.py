"""The paper's numbers and claims, beside ours."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import (
    NO_SCORES,
    Claim,
    Number,
    in_order,
    of_place,
    published,
    quoted_numbers,
)
from biasflow.papers.gorganrud.cells import (
    METHODS,
    WEIBULL,
    by_cell,
    days_in,
    drawn_cells,
    means_by,
    stars_for,
)
from biasflow.papers.gorganrud.tables import printed, raw_and_best
from biasflow.papers.luck import Luck, before, in_turn

PRINTED = {"Table 1": "rocss_below", "Table 2": "rocss_above"}
SEASONS = {"Nov": [11], "Nov-Dec": [11, 12], "Nov-Jan": [11, 12, 1]}
YEARS = 27
ROUNDING = 0.005  # the tables have two decimals
WET_STATION = "Cheshmeh Khan"
COPY = "duplicate_of_lead0_nov_jan"
CLIMATOLOGY = "No method scores above 0 here, so our best is climatology, which has no score."
# The text's ranges that cover only starred cells. We mark ours by the test on days, which gives
# the paper's stars.
OF_STARRED = "covers starred cells only"


def numbers(results: Results) -> Iterator[Number]:
    skill = results.table("tercile_skill")
    tables = {metric: raw_and_best(results, skill, metric) for metric in PRINTED.values()}
    for source, metric in PRINTED.items():
        rows = tables[metric].to_dict("records")
        cells = {(row["name"], row["lead_months"], row["period"]): row for row in rows}
        for row in printed(metric).to_dict("records"):
            ours = cells.get((row["name"], row["lead_months"], row["period"]), {})
            place = f"{row['name']}, lead {row['lead_months']}, {row['period']}"
            note = "Repeats the cell of lead 0, Nov-Jan." if row[COPY] else ""
            for item in ("rocss_raw", "raw_stars", "rocss_best", "best_stars", "best_method"):
                if pd.notna(row[item]):
                    value = ours.get(item)
                    why = CLIMATOLOGY if ours and "best" in item and pd.isna(value) else ""
                    yield Number(
                        source, f"{item}, {place}", row[item], value, f"{note} {why}".strip()
                    )
    yield from quoted_numbers("gorganrud", in_the_text(results, tables))


def in_the_text(results: Results, tables: dict[str, pd.DataFrame]) -> dict[str, object]:
    study, years = results.study, results.plan("lead0").calibration
    bias, correlation = by_cell(results, "bias"), by_cell(results, "correlation")
    ranges = {"corrected_bias": bias[["linear_scaling", "power_transform"]].stack()}
    ranges |= {f"raw_bias, {season}": each for season, each in bias["raw"].groupby("period")}
    ratio = "correlation_ratio_corrected_to_raw"
    for words, scores in (
        ("with leave-one-out", correlation),
        ("without cross-validation", by_cell(results, "correlation", "in_sample")),
    ):
        ranges[f"{ratio}, {words}"] = scores.drop(columns="raw").div(scores["raw"], axis=0).stack()
    for (lead, season), each in correlation["raw"].groupby(["lead_months", "period"]):
        ranges[f"raw_correlation, {season}; lead {lead}"] = each
    notes = (
        published("gorganrud", "text_results").fillna("").set_index(["quantity", "case"])["note"]
    )
    for side in ("below", "above"):
        starred = tables[f"rocss_{side}"].dropna().query("best_stars > 0")
        ranges[f"rocss_gain_{side}"] = starred["rocss_best"] - starred["rocss_raw"]
        for (lead, season), cells in tables[f"rocss_{side}"].groupby(["lead_months", "period"]):
            key = f"rocss_raw_{side}", f"{season}; lead {lead}"
            if OF_STARRED in notes.get(key, ""):
                cells = cells[cells["raw_stars_by_days"] > 0]
            ranges[", ".join(key)] = cells["rocss_raw"]
    return {
        name: (each.min(), each.max()) if each.count() else "no such cell"
        for name, each in ranges.items()
    } | {
        "stations": len(results.stations),
        "hindcast_years": (years[0], years[-1]),
        "hindcast_length": len(years),
        "members, lead 0": len(results.series("lead0").members),
        "members, lead 1 and 2": len(results.series("lead1").members),
        "gpqm_threshold": 100 * study["methods"]["gpqm"]["options"].get("tail", 0.95),
        "climatological_probability": 1 / 3,
    }


def claims(results: Results) -> Iterator[Claim]:
    luck, drawn = drawn_cells(results)
    yield from on_the_mean(results, luck, drawn)
    yield from on_terciles(results, luck, drawn)


def on_the_mean(results: Results, luck: Luck, drawn: dict[str, pd.DataFrame]) -> Iterator[Claim]:
    bias, names = drawn["bias"], results.stations.set_index("id")["name"]
    raw = means_by(bias["raw"], "station").rename(columns=names).dropna(axis=1, how="all")
    wet = raw.columns[raw.iloc[0] > 0]
    yield of_place(
        results,
        f"The raw forecast is too dry, except at {WET_STATION}.",
        luck.positive,
        raw * [1 if name == WET_STATION else -1 for name in raw],
        f"Over the stations the bias runs from {raw.iloc[0].min():z.2f} to "
        f"{raw.iloc[0].max():z.2f} mm/day. It is positive at {', '.join(wet) or 'none'}.",
    )
    sizes, scaled = means_by(bias.abs()), ["linear_scaling", "power_transform"]
    was = sizes["raw"].iloc[0]
    evidence = f"Its mean size falls from {was:.2f} mm/day: {in_order(sizes[scaled].iloc[0], 2)}."
    yield Claim(
        "Linear scaling and the power transform remove the bias.",
        *luck.near(sizes[scaled], 0, f"{evidence} A fifth of it may remain.", was),
    )
    mapped = ["eqm", "pqm"]
    evidence = f"Its mean size falls from {was:.2f} mm/day: {in_order(sizes[mapped].iloc[0], 2)}."
    yield Claim(
        "EQM and PQM reduce the bias.", *luck.ahead(sizes, before(mapped, ["raw"]), 2, evidence)
    )
    growth = (bias["gpqm"].abs() - bias["raw"].abs()).dropna(axis=1, how="all")
    clear = (luck.signs(growth, among=growth.shape[1]) > 0).sum()
    yield Claim(
        "GPQM can enlarge the bias.",
        True if clear else None,
        f"It does in {(growth.iloc[0] > 0).sum()} of {growth.shape[1]} cells (station, lead and "
        f"season), and clearly in {clear}. One data set cannot show that it never does. The GPQM "
        "of downscaleR has a fault that inflates totals; ours does not.",
    )
    corrected = list(METHODS.values())[1:]
    unseen, seen = (drawn[name][corrected].mean(axis=1) for name in ("correlation", "in_sample"))
    evidence = f"It lowers it by {luck.text(seen - unseen, 3)}, to {unseen.iloc[0]:z.3f}."
    yield Claim(
        "Cross-validation lowers the correlation.",
        *luck.positive(seen - unseen, evidence, ROUNDING),
    )
    yield Claim(
        "PQM has a lower correlation with a Weibull distribution than with gamma.",
        *luck.ahead(-means_by(drawn["correlation"]), [("pqm", WEIBULL)], 2, ""),
    )


def on_terciles(results: Results, luck: Luck, drawn: dict[str, pd.DataFrame]) -> Iterator[Claim]:
    if "rpss" not in drawn:  # too few years for terciles
        return
    below, above = (drawn[metric][list(METHODS.values())] for metric in PRINTED.values())
    by_lead = means_by((below["raw"] + above["raw"]) / 2, "lead_months").add_prefix("Lead ")
    evidence = f"Mean raw ROCSS of the outer terciles: {in_order(by_lead.iloc[0], 2)}."
    text = "Skill falls with lead."
    yield of_place(results, text, luck.ahead, -by_lead, in_turn(by_lead), 2, evidence)
    gap = (below["raw"] - above["raw"]).mean(axis=1)
    text = "Skill is higher for below-normal rain than for above-normal."
    evidence = f"The mean raw ROCSS is higher by {luck.text(gap)}."
    yield of_place(results, text, luck.positive, gap, evidence)
    rpss = drawn["rpss"][list(METHODS.values())]
    means = means_by(rpss)
    gains = (means.iloc[0].drop("raw") - means["raw"].iloc[0]).sort_values(ascending=False)
    evidence = (
        f"It changes RPSS by {luck.text(means['eqm'] - means['raw'], 3)}. "
        f"All changes: {in_order(gains)}."
    )
    yield Claim("EQM helps RPSS most.", *luck.ahead(-means, before(["eqm"], means), 3, evidence))
    negative = 100 * (rpss < 0).sum(axis=1) / rpss.count(axis=1)
    evidence = f"It is negative for {luck.text(negative, 0)}% of the pairs of cell and method."
    yield of_place(results, "RPSS is mostly negative.", luck.positive, negative - 50, evidence)
    both = pd.concat({"below": below, "above": above}, axis=1).swaplevel(0, 1, axis=1)
    scores = np.array([both[method].reindex(columns=both["raw"].columns) for method in means])
    best = (scores == np.fmax.reduce(scores)) & (scores > 0)
    shares = best / np.maximum(best.sum(axis=0), 1)  # a tie is shared
    most = pd.Series(
        100 * shares.sum(axis=2).max(axis=0) / np.maximum(best.any(axis=0).sum(axis=1), 1)
    )
    yield Claim(
        "The best method varies by place and lead.",
        *luck.positive(
            50 - most,
            f"No method has the best ROCSS in more than {luck.text(most, 0)}% of the cells with "
            "skill. It holds below half. Luck alone would also make the best vary.",
        ),
    )


def our_checks(results: Results) -> Iterator[Claim]:
    luck, drawn = drawn_cells(results)
    text, verdict = "The corrected forecasts beat climatology by RPSS.", NO_SCORES
    if "rpss" in drawn:
        rpss = drawn["rpss"][list(METHODS.values())[1:]].mean(axis=1)
        verdict = luck.positive(rpss, f"Their mean RPSS is {luck.text(rpss)}.")
    yield Claim(text, *verdict)


def printed_checks() -> Iterator[Claim]:
    tables = {source: printed(metric) for source, metric in PRINTED.items()}
    both = pd.concat(tables.values(), ignore_index=True)
    starred, by_years = both["raw_stars"] == 2, stars_for(both["rocss_raw"] + ROUNDING, YEARS) == 2
    yield Claim(
        f"The 95% stars of raw ROCSS fit a test on {YEARS} years.",
        starred.equals(by_years),
        f"Tables 1-2 mark {starred.sum()} of {len(both)} raw scores as significant at 95%, but a "
        f"test on {YEARS} years marks {by_years.sum()} at most. The printed stars go down to a "
        f"ROCSS of {both['rocss_raw'][starred].min():.2f}, and those of a one-sided test to "
        f"{both['rocss_raw'][by_years].min():.2f}.",
    )
    days = YEARS * both["period"].map({name: days_in(each) for name, each in SEASONS.items()})
    agree = (starred == (stars_for(both["rocss_raw"], days) == 2))[both[COPY] == 0]
    yield Claim(
        "The same stars fit a test that counts every day (in 95% of the cells or more).",
        agree.mean() >= 0.95,
        f"A test that counts every day gives the printed stars in {agree.sum()} of the "
        f"{len(agree)} cells that are not repeats. The paper does not name its test.",
    )
    for source, table in tables.items():
        columns = table.pivot(index="name", columns=["lead_months", "period"], values="rocss_raw").T
        repeats = [
            f"lead {lead}, {season}"
            for lead, season in columns.index[columns.duplicated(keep=False)]
        ]
        yield Claim(
            f"The columns of {source} all differ.",
            not repeats,
            f"{source} has {len(repeats)} columns with the same raw scores at all {len(columns.T)} "
            f"stations. They are {' and '.join(repeats) or 'none'}.",
        )
    odd = both[both["best_method"].str.contains("Raw") & (both["rocss_best"] != both["rocss_raw"])]
    places = (f"{row.name}, lead {row.lead_months}, {row.period}" for row in odd.itertuples())
    yield Claim(
        "Where the raw forecast is named the best, the best ROCSS is the raw one.",
        odd.empty,
        f"In {len(odd)} cells the raw forecast is named the best, but with another score. They are "
        f"{'; '.join(places)}.",
    )
