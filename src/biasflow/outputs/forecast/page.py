"""The page of one forecast. Its plumes are SVG, since matplotlib would take half of the time."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from biasflow.errors import in_words
from biasflow.evaluation.chances import by_place
from biasflow.evaluation.lead_skill import skill_sentences
from biasflow.evaluation.seasonal.skill import CHANCES
from biasflow.outputs.forecast.issue import Part, dates_of, own_values
from biasflow.outputs.report.pages import write_page
from biasflow.outputs.report.sheets import Sheet, kind_of
from biasflow.scores.terciles import CATEGORY_LABELS
from biasflow.series.aggregate import monthly_means
from biasflow.series.dates import MONTH_NAMES
from biasflow.series.record import Floats, Record
from biasflow.study.leads import has_leads
from biasflow.study.names import in_sentence

MOST_PLACES = 31
LEAST_RAIN = 5  # mm/day, at the top of a plume
LEFT, RIGHT, TOP, BOTTOM = 36, 295, 8, 150  # of a plume's axes, in a box of 300 by 170


def write_forecast_page(
    parts: Sequence[Part], model: str, scenarios: xr.Dataset, chances: pd.DataFrame, folder: Path
) -> None:
    study = parts[0].results.study
    write_page(
        "forecast.html",
        folder / "forecast.html",
        title=study.get("whole", study)["title"],
        start=folder.name,
        model=model,
        origin=study["origin"],
        members=scenarios.sizes["member"],
        exported=(folder / "export").is_dir(),
        cautions=[caution for part in parts for caution in part.cautions],
        variables=[section(part, model, scenarios, chances) for part in parts],
    )


def section(part: Part, model: str, scenarios: xr.Dataset, chances: pd.DataFrame) -> dict[str, Any]:
    results, dates = part.results, dates_of(scenarios)
    names = {
        row.id: row.name or row.id for row in results.stations.fillna({"name": ""}).itertuples()
    }
    names[""] = "Basin mean" if "basin" in results.study else "Mean of the stations"
    record = Record(own_values(part, scenarios).values.T, dates, results.observed.stations)
    rows = chances[chances["variable"] == results.study["variable"]]
    if results.kind.by_season:
        record, sheets = monthly_means(record), tercile_sheets(rows, names)
        labels = [MONTH_NAMES[month - 1][:3] for month in record.dates.month]
    else:
        sheets = threshold_sheets(part, rows, names, scenarios.sizes["member"])
        labels = [day_text(dates.text(at)) for at in range(len(dates))]
    places = list(by_place(results, record.values.T).items())
    ticks = scale(record.values, from_zero=results.rain)
    ends = skill_sentences(results.table("lead_skill")) if has_leads(results.study) else {}
    return {
        "label": results.variable.label,
        "units": results.variable.shown_units,
        "words": " ".join([method_sentence(part, model), ends.get(model, "")]),
        "sheets": list(sheets),
        "plumes": [
            plume(values, labels, ticks) | {"name": names[station]}
            for (_, station), values in places[:MOST_PLACES]
        ],
        "more": max(len(places) - MOST_PLACES, 0),
    }


def method_sentence(part: Part, model: str) -> str:
    days: dict[str, list[str]] = {}
    for lead, method in part.methods.items():
        days.setdefault(in_sentence(method), []).append(str(lead))
    each = [f"{name} on day {in_words(leads, 99)}" for name, leads in days.items()]
    after = part.results.study["combine"].get(model, {}).get("after")
    first = f"Each model first goes through {in_sentence(after)}. " if after else ""
    return f"{first}The forecast is that of {'; '.join(each) if each[1:] else next(iter(days))}."


def day_text(date: str) -> str:
    return f"{int(date[8:])} {MONTH_NAMES[int(date[5:7]) - 1][:3]}"


def sheet_of(caption: str, headings: list[str], rows: list[list[str]]) -> Sheet:
    kinds = [kind_of([row[0] for row in rows]), *["number"] * len(headings)]
    return Sheet(caption, "probabilities.csv", ["", *headings], kinds, rows[:MOST_PLACES], "")


def threshold_sheets(
    part: Part, chances: pd.DataFrame, names: dict[str, str], members: int
) -> Iterator[Sheet]:
    """So few scenarios cannot tell a small chance from none."""
    least = -(-100 // members)
    words = {0: f"<{least}", 1: f">{100 - least}"} if members > 1 else {}
    for threshold, rows in chances.groupby("threshold"):
        places = list(rows.groupby("station", sort=False))
        spans = places[0][1][["first_date", "last_date"]].to_numpy()
        cells = [
            [names[str(name)], *(words.get(p, f"{100 * p:.0f}" * (p == p)) for p in own["chance"])]
            for name, own in places
        ]
        yield sheet_of(
            f"Chance (%) of {threshold:g} {part.results.variable.annual_units} or more.",
            [day_text(first) if first == last else "Total of the days" for first, last in spans],
            cells,
        )


def tercile_sheets(chances: pd.DataFrame, names: dict[str, str]) -> Iterator[Sheet]:
    for season, rows in chances.groupby("subset", sort=False):
        trust = rows["trust"].iloc[0]
        why = (
            f"By the hindcast's skill, the members count for {trust:.0%} and climate for the rest."
        )
        why = why if trust else "The hindcast shows no clear skill, so each has a third."
        cells = [
            [names[station], *(f"{100 * p:.0f}" for p in shares)]
            for station, *shares in rows[["station", *CHANCES]].to_numpy()
        ]
        caption = f"Chance (%) of each tercile in {season}. {why}"
        yield sheet_of(caption, list(CATEGORY_LABELS.values()), cells)


def scale(values: Floats, *, from_zero: bool) -> Floats:
    """The ticks of all plumes, so that one station's drizzle does not look like another's storm."""
    low, high = 0 if from_zero else float(np.nanmin(values)), float(np.nanmax(values))
    high = max(high, LEAST_RAIN if from_zero else low + 1e-6)
    rough = (high - low) / 5
    step = next(s for n in (1, 2, 5, 10) if (s := n * 10 ** np.floor(np.log10(rough))) >= rough)
    return step * np.arange(np.floor(low / step), np.ceil(high / step) + 1)


def plume(values: Floats, labels: list[str], ticks: Floats) -> dict[str, Any]:
    """The coordinates of a drawing of values by lead and member."""
    xs = (LEFT + (RIGHT - LEFT) * (np.arange(len(values)) + 0.5) / len(values)).round(1)

    def height(value: Any) -> Any:
        return np.interp(value, ticks[[0, -1]], (BOTTOM, TOP)).round(1)

    there = ~np.isnan(values).all(axis=1)
    spreads = height(np.nanquantile(values[there], [0.9, 0.75, 0.5, 0.25, 0.1], axis=1).T)
    lines = (zip(xs, member, strict=True) for member in height(values).T.tolist())
    return {
        "lines": [" ".join(f"{x},{y}" for x, y in line if y == y) for line in lines],
        "boxes": list(zip(xs[there], spreads.tolist(), strict=True)),
        "ticks": [(height(tick), f"{tick + 0:g}") for tick in ticks],
        "labels": list(zip(xs, labels, strict=True))[:: -(-len(labels) // 6)],
    }
