"""The paper's numbers and claims, beside ours."""

from collections.abc import Iterator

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
from biasflow.papers.gorganrud.cells import WEIBULL, by_cell, days_in, stars_for
from biasflow.papers.gorganrud.tables import printed, raw_and_best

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
    yield from on_the_mean(results)
    yield from on_terciles(results)


def on_the_mean(results: Results) -> Iterator[Claim]:
    bias = by_cell(results, "bias")
    text = f"The raw forecast is too dry, except at {WET_STATION}."
    yield of_place(results, text, too_dry, results, bias["raw"])
    limit = published("gorganrud", "text_results").set_index("quantity")["high"]["corrected_bias"]
    sizes = bias.abs().mean()
    scaled = sizes[["linear_scaling", "power_transform"]]
    evidence = (
        f"Mean size of the bias, in mm/day: {in_order(sizes[['raw', *scaled.index]], 2)}. Up to "
        f"the printed {limit:g} counts as holding."
    )
    yield Claim(
        "Linear scaling and the power transform remove the bias.",
        *if_known(scaled, scaled.max() <= limit, evidence),
    )
    mapped = sizes[["raw", "eqm", "pqm"]]
    evidence = f"Mean size of the bias, in mm/day: {in_order(mapped, 2)}."
    yield Claim(
        "EQM and PQM reduce the bias.",
        *if_known(mapped, mapped.drop("raw").max() < mapped["raw"], evidence),
    )
    larger = bias["gpqm"].abs() > bias["raw"].abs()
    evidence = (
        f"It does in {larger.sum()} of {len(larger)} cells (station, lead and season). The GPQM of "
        "downscaleR has a fault that inflates totals; ours does not."
    )
    yield Claim(
        "GPQM can enlarge the bias.", *if_known(bias[["raw", "gpqm"]], larger.any(), evidence)
    )
    unseen, seen = (
        by_cell(results, "correlation", protocol).drop(columns="raw").mean()
        for protocol in ("held_out", "in_sample")
    )
    evidence = (
        f"On average the corrected forecasts have {seen.mean():z.3f} in sample and "
        f"{unseen.mean():z.3f} held out."
    )
    yield Claim(
        "Cross-validation lowers the correlation.",
        *if_known(unseen, unseen.mean() < seen.mean(), evidence),
    )
    laws = by_cell(results, "correlation", methods=["pqm", WEIBULL]).mean().round(2)
    evidence = (
        f"Mean correlation: {laws['pqm']:z.2f} with gamma, {laws[WEIBULL]:z.2f} with Weibull."
    )
    yield Claim(
        "PQM has a lower correlation with a Weibull distribution than with gamma.",
        *if_known(laws, laws[WEIBULL] < laws["pqm"], evidence),
    )


def too_dry(results: Results, bias: pd.Series) -> Verdict:
    raw = bias.groupby("station").mean().rename(results.stations.set_index("id")["name"]).dropna()
    return if_known(
        raw,
        ((raw > 0) == (raw.index == WET_STATION)).all(),
        f"Over the stations the bias runs from {raw.min():z.2f} to {raw.max():z.2f} mm/day. It is "
        f"positive at {', '.join(raw.index[raw > 0]) or 'none'}.",
    )


def falls_with_lead(rocss: pd.DataFrame) -> Verdict:
    by_lead = rocss.groupby("lead_months").mean().mean(axis=1)
    if len(by_lead) < 2:
        return NO_SCORES
    evidence = f"Mean raw ROCSS of the outer terciles: {in_order(by_lead.add_prefix('lead '), 2)}."
    return if_known(by_lead, by_lead.is_monotonic_decreasing, evidence)


def both_tables(results: Results) -> pd.DataFrame:
    skill = results.table("tercile_skill")
    return pd.concat([raw_and_best(results, skill, metric) for metric in PRINTED.values()])


def on_terciles(results: Results) -> Iterator[Claim]:
    raw = pd.DataFrame({metric: by_cell(results, metric)["raw"] for metric in PRINTED.values()})
    yield of_place(results, "Skill falls with lead.", falls_with_lead, raw)
    below, above = raw.mean()
    text = "Skill is higher for below-normal rain than for above-normal."
    evidence = f"The mean raw ROCSS is {below:z.2f} below normal and {above:z.2f} above."
    yield of_place(results, text, if_known, raw, below > above, evidence)
    rpss = by_cell(results, "rpss")
    gains = rpss.drop(columns="raw").sub(rpss["raw"], axis=0).mean().sort_values(ascending=False)
    evidence = f"Mean change from the raw forecast: {in_order(gains)}."
    yield Claim(
        "EQM helps RPSS most.",
        *if_known(gains, gains.index[0] == "eqm" and gains["eqm"] > 0, evidence),
    )
    negative, count = (rpss < 0).sum().sum(), rpss.count().sum()
    evidence = f"It is negative in {negative} of {count} pairs of cell and method."
    yield of_place(
        results, "RPSS is mostly negative.", if_known, rpss, 2 * negative > count, evidence
    )
    both = both_tables(results)
    wins = both["best_method"].value_counts()
    most = wins.drop("Climatology", errors="ignore").to_numpy().max(initial=0)
    evidence = f"Cells won by ROCSS: {in_order(wins, 0)}. It holds if no method wins half."
    yield Claim(
        "The best method varies by place and lead.",
        *if_known(both[["rocss_raw"]], 2 * most < len(both), evidence),
    )


def our_checks(results: Results) -> Iterator[Claim]:
    both = both_tables(results)
    by_years, by_days = ((both[key] == 2).sum() for key in ("raw_stars", "raw_stars_by_days"))
    evidence = (
        f"Of {len(both)} cells, {by_years} are significant. A test that counted every day would "
        f"mark {by_days}."
    )
    yield Claim(
        "Most raw ROCSS values are significant at 95%, with years as the sample.",
        *if_known(both[["rocss_raw"]], 2 * by_years > len(both), evidence),
    )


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
