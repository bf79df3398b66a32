"""A new forecast's chance of each tercile, station by station."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate, label, legend_below, panels_for
from biasflow.scores.terciles import CATEGORY_LABELS
from biasflow.series.dates import MONTH_NAMES, Dates
from biasflow.study.contents import new_forecasts

COLOURS = {"BrBG": ("#dfb36b", "#e8e8e8", "#6cbfb3"), "RdBu_r": ("#85b9dc", "#e8e8e8", "#f09a7a")}
MOST_ROWS = 40


def figures(results: Results) -> Iterator[Plate]:
    if new_forecasts(results.study):
        runs = results.table("tercile_forecast").groupby(["model", "run"], sort=False)
        yield from (outlook(results, model, run, rows) for (model, run), rows in runs)


def outlook(results: Results, model: str, run: str, forecasts: pd.DataFrame) -> Plate:
    latest = forecasts["year"] == forecasts.groupby("subset")["year"].transform("max")
    seasons = list(forecasts[latest].groupby("subset", sort=False))
    stations = results.stations.set_index("id")["name"]
    stations = stations[stations.index.isin(forecasts["station"])]
    height = 0.9 + 0.19 * (len(stations) if len(stations) <= MOST_ROWS else 15)
    figure, axes = panels_for(len(seasons), columns=2, row_height=max(height, 1.5))
    advised = results.table("recommended_methods").set_index("model")["method"][model]
    for (season, rows), panel in zip(seasons, axes, strict=True):
        method = advised if advised in set(rows["method"]) else "raw"
        chosen = rows[rows["method"] == method].set_index("station").reindex(stations.index)
        draw_chances(results, panel, chosen.assign(name=stations))
        panel.set_title(f"{span(results, model, season, rows['year'].iloc[0])}\n{label(method)}")
    for panel in axes[1::2]:
        panel.tick_params(labelleft=False)
    legend_below(figure)
    caption = (
        f"Chance of each tercile in run {run} of {model}, by the recommended method. "
        "Without a forecast each is 33% (dotted). The chances depart from that only as far as the "
        "hindcast's skill allows. Where a station's RPSS is 0 or less, such chances did no better."
    )
    return Plate(f"forecast_{model}_{run}", caption, figure)


def span(results: Results, model: str, season: str, year: int) -> str:
    """A season by its calendar months, such as Dec 2001 to Feb 2002."""
    dates = Dates.of_years(year - 1, year + 1)
    inside = dates.season_year(results.plan(model).first_month) == year
    dates = dates[inside & np.isin(dates.month, results.study["seasons"][season])]
    ends = (f"{MONTH_NAMES[dates.month[at] - 1][:3]} {dates.year[at]}" for at in (0, -1))
    return " to ".join(dict.fromkeys(ends))


def draw_chances(results: Results, panel: Axes, rows: pd.DataFrame) -> None:
    """A bar for each station; too many to name are sorted by their chance of below normal."""
    named = len(rows) <= MOST_ROWS
    rows = (
        rows
        if named
        else rows.dropna(subset="members").sort_values(["chance_below", "chance_normal"])
    )
    places, left = np.arange(len(rows)), np.zeros(len(rows))
    colours = COLOURS[results.variable.colours[1]]
    for (category, name), colour in zip(CATEGORY_LABELS.items(), colours, strict=True):
        percent = 100 * rows[f"chance_{category}"].to_numpy()
        if named:
            bars = panel.barh(places, percent, left=left, color=colour, label=name)
            texts = [f"{value:.0f}" if value >= 7 else "" for value in percent]
            panel.bar_label(bars, texts, label_type="center", size=7)
        else:
            panel.fill_betweenx(places, left, left + percent, color=colour, lw=0, label=name)
        left = left + percent
    for third in (100 / 3, 200 / 3):
        panel.axvline(third, color="#555555", lw=0.6, ls=":")
    panel.set(xlim=(0, 100), ylim=(len(rows) - 0.5, -0.5), xlabel="Chance (%)")
    if not named:
        panel.set(yticks=[], ylabel=f"{len(rows)} stations")
        return
    panel.set_yticks(places, rows["name"], size=7)
    skill = panel.secondary_yaxis("right")
    skill.set_ticks(places, [f"{v:.2f}" if np.isfinite(v) else "" for v in rows["calibrated_rpss"]])
    skill.set_ylabel("Held-out RPSS")
