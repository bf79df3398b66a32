"""The paper's two tables, and the same for the scores that it computes but does not print."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import Table, published
from biasflow.papers.gorganrud.cells import CELL, METHODS, as_cells, days_in, stars, stars_for
from biasflow.papers.layouts import beside, flat

TABLES = {
    "rocss_below": ("table1_rocss_below", "Table 1. ROCSS for below-normal rain"),
    "rocss_above": ("table2_rocss_above", "Table 2. ROCSS for above-normal rain"),
    "rocss_normal": ("rocss_normal", "ROCSS for near-normal rain"),
    "rpss": ("rpss", "RPSS"),
}


def printed(metric: str) -> pd.DataFrame:
    """A printed table, with the stations' names as in the study: without their brackets."""
    table = published("gorganrud", TABLES[metric][0])
    return table.assign(name=table["station"].str.replace(r" \(.*", "", regex=True))


def tables(results: Results) -> Iterator[Table]:
    skill = results.table("tercile_skill")
    for metric, (name, title) in TABLES.items():
        caption = (
            f"{title}, raw and by the best method, leaving one year out. Stars mark significance "
            "at 95% (**) and 90% (*): raw against climatology, and best against raw. Climatology "
            "is best where no score is above 0. The best is chosen on the years that score it, "
            "which flatters it. LS is linear scaling, and Ptr the power transformation."
        )
        table = raw_and_best(results, skill, metric)
        cells = layout(table, metric.split("_")[0])
        theirs = layout(printed(metric), "rocss") if title.startswith("Table") else cells[:0]
        shown = flat(beside(results, cells, theirs), "Lead (months)", "Station")
        yield Table(name, caption, table, shown)


def layout(table: pd.DataFrame, score: str) -> pd.DataFrame:
    """A row for each lead and station, and for each season a column of raw and one of best."""
    rows = table.drop_duplicates(["lead_months", "name", "period"])
    rows = rows.set_index(["lead_months", "name", "period"])

    def starred(which: str) -> pd.Series:
        marks = rows[f"{which}_stars"].fillna(0).map(lambda count: "*" * int(count))
        return rows[f"{score}_{which}"].astype(object).map("{:z.2f}".format, "ignore") + marks

    best = starred("best").fillna("") + " " + rows["best_method"].str.replace(";", ", ")
    cells = pd.DataFrame({"Raw": starred("raw"), "Best": best.str.strip()})
    seasons = {name: part.droplevel("period") for name, part in cells.groupby("period", sort=False)}
    if not seasons:
        return cells.droplevel("period")
    return pd.concat(seasons, axis=1).sort_index(level=0, sort_remaining=False)


def raw_and_best(results: Results, skill: pd.DataFrame, metric: str) -> pd.DataFrame:
    """Where no method scores above 0, climatology is the best, and has no score of its own."""
    wanted = (skill["metric"] == metric) & (skill["protocol"] == "held_out")
    rows = as_cells(results, skill[wanted & skill["method"].isin(METHODS.values())])
    raw = rows[rows["method"] == "raw"].set_index(CELL)
    ranked = rows.sort_values("value", ascending=False, kind="stable")
    best = ranked.drop_duplicates(CELL).set_index(CELL).reindex(raw.index)
    skilful, score = best["value"] > 0, metric.split("_")[0]
    short_names = {method: short for short, method in METHODS.items()}
    table = pd.DataFrame(
        {
            f"{score}_raw": raw["value"],
            "raw_stars": stars(raw["p"]),
            f"{score}_best": best["value"].where(skilful),
            "best_stars": stars(best["gain_p"]).where(skilful).astype("Int64"),
            "best_method": best["method"].map(short_names).where(skilful, "Climatology"),
            "years": raw["years"],
        }
    ).reset_index()
    if score == "rocss":
        days = {name: days_in(months) for name, months in results.study["seasons"].items()}
        sample = table["years"] * table["period"].map(days)
        table["raw_stars_by_days"] = stars_for(table["rocss_raw"].astype(float), sample)
    table.insert(3, "name", table["station"].map(results.stations.set_index("id")["name"]))
    return table
