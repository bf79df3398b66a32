"""The paper's numbers and claims, beside ours."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import Claim, Number, in_order, published, quoted_numbers
from biasflow.papers.gorganrud.cells import LEADS, by_cell, days_in, stars_for
from biasflow.papers.gorganrud.tables import TABLES, raw_and_best

PRINTED = {"Table 1": "rocss_below", "Table 2": "rocss_above"}
SEASONS = {"Nov": [11], "Nov-Dec": [11, 12], "Nov-Jan": [11, 12, 1]}
YEARS = 27
ROUNDING = 0.005  # the tables have two decimals
WET_STATION = "Cheshmeh Khan"
COPY = "duplicate_of_lead0_nov_jan"


def printed(metric: str) -> pd.DataFrame:
    """A printed table, with the stations' names as in the study: without their brackets."""
    table = published("gorganrud", TABLES[metric][0])
    return table.assign(name=table["station"].str.replace(r" \(.*", "", regex=True))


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
                    yield Number(source, f"{item}, {place}", row[item], ours.get(item), note)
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
    raws = {"raw_correlation": correlation["raw"]}
    for side in ("below", "above"):
        raws[f"rocss_raw_{side}"] = by_cell(results, f"rocss_{side}")["raw"]
        starred = tables[f"rocss_{side}"].dropna().query("best_stars > 0")
        ranges[f"rocss_gain_{side}"] = starred["rocss_best"] - starred["rocss_raw"]
    for name, values in raws.items():
        for (lead, season), each in values.groupby(["lead_months", "period"]):
            ranges[f"{name}, {season}; lead {lead}"] = each
    return {name: (each.min(), each.max()) for name, each in ranges.items() if each.count()} | {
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


def claim(text: str, needs: pd.Series | pd.DataFrame, holds: bool, evidence: str) -> Claim:
    """A claim that is judged only if the scores that it `needs` are there."""
    if needs.empty or pd.DataFrame(needs).isna().all().any():
        return Claim(text, None, "These data do not give the scores.")
    return Claim(text, bool(holds), evidence)


def on_the_mean(results: Results) -> Iterator[Claim]:
    bias = by_cell(results, "bias")
    names = results.stations.set_index("id")["name"]
    raw = bias["raw"].groupby("station").mean().rename(names)
    yield claim(
        f"The raw forecast is too dry, except at {WET_STATION}.",
        raw,
        ((raw > 0) == (raw.index == WET_STATION)).all(),
        f"The mean bias runs from {raw.min():.2f} to {raw.max():.2f} mm/day over the stations, "
        f"and is positive at {', '.join(raw.index[raw > 0]) or 'none'}.",
    )
    limit = published("gorganrud", "text_results").set_index("quantity")["high"]["corrected_bias"]
    sizes = bias.abs().mean()
    yield claim(
        "Linear scaling and the power transform remove the bias.",
        bias,
        sizes[["linear_scaling", "power_transform"]].max() <= limit,
        f"Mean size of the held-out bias: {in_order(sizes)} mm/day; up to the printed {limit:g} "
        "counts as holding.",
    )
    larger = bias["gpqm"].abs() > bias["raw"].abs()
    yield claim(
        "GPQM can enlarge the bias.",
        bias,
        larger.any(),
        f"It does in {larger.sum()} of {len(larger)} cells. downscaleR's GPQM has a fault in the "
        "tail that inflates totals; ours does not copy it.",
    )
    unseen, seen = (
        by_cell(results, "correlation", protocol).drop(columns="raw")
        for protocol in ("held_out", "in_sample")
    )
    yield claim(
        "Cross-validation lowers the correlation.",
        unseen,
        unseen.mean().mean() < seen.mean().mean(),
        f"The corrected forecasts have {seen.mean().mean():.3f} in sample and "
        f"{unseen.mean().mean():.3f} held out, on average.",
    )


def on_terciles(results: Results) -> Iterator[Claim]:
    sides = {metric: by_cell(results, metric)["raw"] for metric in PRINTED.values()}
    raw = pd.DataFrame(sides)
    by_lead = raw.groupby("lead_months").mean().mean(axis=1).reindex(list(LEADS.values()))
    yield claim(
        "Skill falls with lead.",
        by_lead.to_frame().T,
        by_lead.is_monotonic_decreasing,
        f"Mean raw ROCSS of the outer terciles: {in_order(by_lead.add_prefix('lead '))}.",
    )
    yield claim(
        "Skill is higher for below-normal rain than for above-normal.",
        raw,
        raw["rocss_below"].mean() > raw["rocss_above"].mean(),
        f"Raw means: {in_order(raw.mean())}.",
    )
    rpss = by_cell(results, "rpss")
    gains = rpss.drop(columns="raw").sub(rpss["raw"], axis=0).mean().sort_values(ascending=False)
    yield claim(
        "EQM helps RPSS most.",
        rpss,
        gains.index[0] == "eqm" and gains["eqm"] > 0,
        f"Mean change from raw: {in_order(gains)}.",
    )
    negative = (rpss < 0).sum().sum()
    yield claim(
        "RPSS is mostly negative.",
        rpss,
        2 * negative > rpss.count().sum(),
        f"It is in {negative} of {rpss.count().sum()} cells and methods.",
    )
    skill = results.table("tercile_skill")
    both = pd.concat([raw_and_best(results, skill, metric) for metric in sides])
    wins = both["best_method"].value_counts()
    yield claim(
        "The best method varies by place and lead.",
        both[["rocss_raw"]],
        2 * wins.drop("Climatology", errors="ignore").to_numpy().max(initial=0) < len(both),
        f"Cells won in Tables 1-2: {in_order(wins, 0)}; it holds if no method wins half.",
    )
    by_years, by_days = ((both[key] == 2).sum() for key in ("raw_stars", "raw_stars_by_days"))
    yield claim(
        "Most raw ROCSS values are significant at 95%.",
        both[["rocss_raw"]],
        2 * by_years > len(both),
        f"Of {len(both)} cells, {by_years} are with years as the sample, and {by_days} would be "
        "with days.",
    )


def printed_checks() -> Iterator[Claim]:
    tables = {source: printed(metric) for source, metric in PRINTED.items()}
    both = pd.concat(tables.values(), ignore_index=True)
    starred, by_years = both["raw_stars"] == 2, stars_for(both["rocss_raw"] + ROUNDING, YEARS) == 2
    yield Claim(
        f"The 95% stars of raw ROCSS fit a test on {YEARS} years.",
        starred.equals(by_years),
        f"Of {len(both)} cells {starred.sum()} have them, down to a ROCSS of "
        f"{both['rocss_raw'][starred].min():.2f}. A one-sided test on {YEARS} years gives them to "
        f"{by_years.sum()} at most, from {both['rocss_raw'][by_years].min():.2f} up.",
    )
    days = YEARS * both["period"].map({name: days_in(each) for name, each in SEASONS.items()})
    agree = (starred == (stars_for(both["rocss_raw"], days) == 2))[both[COPY] == 0]
    yield Claim(
        "The same stars fit a test that counts every day (in 95% of the cells or more).",
        agree.mean() >= 0.95,
        f"They agree in {agree.sum()} of the {len(agree)} cells that are not repeats. That the "
        "paper tested so is an inference.",
    )
    for source, table in tables.items():
        columns = table.pivot(index="name", columns=["lead_months", "period"], values="rocss_raw").T
        repeats = [
            f"lead {lead}, {season}"
            for lead, season in columns.index[columns.duplicated(keep=False)]
        ]
        yield Claim(
            f"No column of {source} repeats another.",
            not repeats,
            f"Raw ROCSS is the same at all {len(columns.T)} stations in: "
            f"{' and '.join(repeats) or 'no two columns'}.",
        )
    odd = both[both["best_method"].str.contains("Raw") & (both["rocss_best"] != both["rocss_raw"])]
    places = (f"{row.name}, lead {row.lead_months}, {row.period}" for row in odd.itertuples())
    yield Claim(
        "Where the raw forecast is named the best, the best ROCSS is the raw one.",
        odd.empty,
        f"They differ in {len(odd)} cells: {'; '.join(places)}.",
    )
