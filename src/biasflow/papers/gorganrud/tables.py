"""The paper's two tables, and the same for the scores that it computes but does not print."""

from collections.abc import Iterator

import pandas as pd

from biasflow.evaluation.results import Results
from biasflow.papers import Table
from biasflow.papers.gorganrud.cells import CELL, METHODS, as_cells, days_in, stars, stars_for

TABLES = {
    "rocss_below": ("table1_rocss_below", "Table 1. ROCSS for below-normal rain"),
    "rocss_above": ("table2_rocss_above", "Table 2. ROCSS for above-normal rain"),
    "rocss_normal": ("rocss_normal", "ROCSS for near-normal rain"),
    "rpss": ("rpss", "RPSS"),
}


def tables(results: Results) -> Iterator[Table]:
    skill = results.table("tercile_skill")
    for metric, (name, title) in TABLES.items():
        caption = (
            f"{title}, leaving one year out: raw, and by the best method. Stars are 2 at 95% and 1 "
            "at 90%, with years as the sample: raw against climatology, best against raw. The "
            "best is picked on the scored years, which flatters it."
        )
        if metric != "rpss":
            caption += " `raw_stars_by_days` is what a test would give that counted every day."
        yield Table(name, caption, raw_and_best(results, skill, metric))


def raw_and_best(results: Results, skill: pd.DataFrame, metric: str) -> pd.DataFrame:
    """Where no method scores above 0, climatology is the best, and has no score of its own."""
    rows = as_cells(skill[(skill["metric"] == metric) & (skill["protocol"] == "held_out")])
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
