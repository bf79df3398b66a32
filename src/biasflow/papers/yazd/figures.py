"""The paper's fifteen figures."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.station_map import station_map
from biasflow.outputs.figures.style import (
    Plate,
    label,
    legend_below,
    line,
    look,
    panels,
    whole_years,
)
from biasflow.papers.yazd.station import (
    METHODS,
    Station,
    by_month,
    by_year,
    straight_line,
    years_of,
)
from biasflow.papers.yazd.tables import monthly_scores
from biasflow.series.record import Record

MONTHLY, ANNUAL = "Monthly mean temperature (°C)", "Annual mean temperature (°C)"
WORDS = {
    "linear_scaling": "linear scaling",
    "nested": "nested bias correction",
    "sdsm": "SDSM (mean of the members)",
    "sdsm_scaled": "SDSM and then linear scaling (mean of the members)",
}


def figures(results: Results) -> Iterator[Plate]:
    station = Station(results)
    if results.stations[["lon", "lat"]].notna().all(axis=1).any():
        yield Plate("fig01_map", f"Fig. 1. The station at {station.name}.", station_map(results, 7))
    yield observed_series(station)
    raw = {"past": station.past("raw"), "future": station.future("raw")}
    for number, (name, record) in enumerate(raw.items(), start=3):
        figure, (axes,) = panels(height=2.6)
        monthly_panel(axes, record, line(results, "raw"))
        legend_below(figure)
        caption = f"Fig. {number}. Monthly means of the raw model, {years_of(record)}."
        yield Plate(f"fig{number:02d}_raw_monthly_{name}", caption, figure)
    for number, (name, record) in enumerate(raw.items(), start=5):
        yield annual_plate(station, "raw", record, number, f"raw_annual_{name}")
    r2 = monthly_scores(station).set_index("method")["r2"]
    for number, method in zip(range(7, 15, 2), METHODS.values(), strict=True):
        record = station.future(method)
        yield monthly_plate(station, method, record, number, r2[method])
        yield annual_plate(station, method, record, number + 1, f"{method}_annual")
    yield all_methods(station)


def observed_series(station: Station) -> Plate:
    records = [station.past("observed"), station.tested("observed")]
    steps = {"Daily": by_day, "Monthly": by_month, "Annual": by_year}
    if records[0].dates.monthly:
        del steps["Daily"]
    widths = [max(np.ptp(record.dates.year), 10) for record in records]
    figure, axes = panels(
        len(steps), 2, height=1.9 * len(steps), sharex="col", sharey="row", width_ratios=widths
    )
    for row, (step, series_of) in enumerate(steps.items()):
        for record, panel in zip(records, axes[2 * row : 2 * row + 2], strict=True):
            marker, width = "o" if step == "Annual" else "", 0.2 if step == "Daily" else 0.8
            panel.plot(series_of(record), color="black", lw=width, marker=marker, ms=2.5)
            panel.set_title(f"{step}, {years_of(record)}")
            whole_years(panel)
        axes[2 * row].set_ylabel("Mean temperature (°C)")
    for panel in axes[-2:]:
        panel.set_xlabel("Year")
    caption = (
        f"Fig. 2. Observed mean temperature at {station.name}, in the calibration years (left) "
        "and the held-out years (right)."
    )
    return Plate("fig02_observed", caption, figure)


def by_day(record: Record) -> pd.Series:
    return pd.Series(record.values[0, 0], record.dates.year + record.dates.day_of_year / 365)


def monthly_panel(axes: Axes, record: Record, style: dict[str, Any]) -> None:
    axes.plot(by_month(record), lw=0.7, **style)
    # Through the months themselves, the seasonal cycle would tilt the line.
    add_trend(axes, by_year(record).rename(lambda year: year + 0.5))
    axes.set(xlabel="Year", ylabel=MONTHLY)
    whole_years(axes)


def add_trend(axes: Axes, series: pd.Series) -> None:
    slope, level = straight_line(series)
    if np.isfinite(slope):
        fitted = level + slope * (series.index - series.index[0] + 1)
        name = f"Least-squares trend of annual means, {slope:+.3f} °C a year"
        axes.plot(series.index, fitted, color="black", ls="--", lw=1, label=name)


def monthly_plate(station: Station, method: str, record: Record, number: int, r2: float) -> Plate:
    results, gauge = station.results, station.tested("observed")
    figure, (series, scatter) = panels(1, 2, height=2.9, width_ratios=[2, 1])
    monthly_panel(series, record, line(results, method))
    series.set_title(f"(a) {years_of(record)}")
    observed = by_month(gauge)
    simulated = by_month(station.tested(method)).reindex(observed.index)
    scatter.scatter(observed, simulated, s=7, color=look(results, method)["color"], lw=0)
    limits = [*scatter.get_xlim(), *scatter.get_ylim()]
    ends = min(limits), max(limits)
    scatter.plot(ends, ends, color="grey", lw=0.8, label="Equal values")
    scatter.set(xlim=ends, ylim=ends, xlabel="Observed (°C)", ylabel=f"{label(method)} (°C)")
    scatter.set_title(f"(b) {years_of(gauge)}, R² = {r2:.3f}")
    legend_below(figure)
    caption = (
        f"Fig. {number}. Monthly means after {WORDS[method]}: (a) under RCP8.5, and (b) against "
        "the observations of the held-out years."
    )
    return Plate(f"fig{number:02d}_{method}_monthly", caption, figure)


def annual_plate(station: Station, method: str, record: Record, number: int, name: str) -> Plate:
    figure, (axes,) = panels(height=2.6)
    axes.plot(by_year(record), **look(station.results, method))
    add_trend(axes, by_year(record))
    axes.set(xlabel="Year", ylabel=ANNUAL)
    whole_years(axes)
    legend_below(figure)
    what = "of the raw model" if method == "raw" else f"under RCP8.5 after {WORDS[method]}"
    caption = f"Fig. {number}. Annual means {what}, {years_of(record)}."
    return Plate(f"fig{number:02d}_{name}", caption, figure)


def all_methods(station: Station) -> Plate:
    figure, (months, years) = panels(2, 1, height=4.8, sharex=True)
    for method in (*METHODS.values(), "observed"):
        record = station.tested(method)
        months.plot(by_month(record), lw=0.8, **line(station.results, method))
        means = by_year(record)
        years.plot(means.index + 0.5, means, **look(station.results, method))
    months.set(title="(a) Months", ylabel=MONTHLY)
    years.set(title="(b) Years", xlabel="Year", ylabel=ANNUAL)
    whole_years(years)
    legend_below(figure, 5)
    caption = (
        f"Fig. 15. All methods with the observations in the held-out years, {years_of(record)}. "
        "The seasons agree; the years need not, since a free-running model has its own weather."
    )
    return Plate("fig15_all_methods", caption, figure)
