"""The paper's fifteen figures."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.station_map import station_map
from biasflow.outputs.figures.style import (
    PAGE_WIDTH,
    Plate,
    annual_label,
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

MONTHLY = "Monthly mean (°C)"
WORDS = {
    "linear_scaling": "linear scaling",
    "nested": "nested bias correction",
    "sdsm": "SDSM (mean of the members)",
    "sdsm_scaled": "SDSM and then linear scaling (mean of the members)",
}


class Limits(NamedTuple):
    """The range of the axis of temperature, shared by figures that are to be compared."""

    months: tuple[float, float]
    years: tuple[float, float]


def common_limits(records: list[Record]) -> Limits:
    def span(series: list[pd.Series]) -> tuple[float, float]:
        values = pd.concat(series).dropna()
        return (
            (np.floor(values.min() - 0.2), np.ceil(values.max() + 0.2)) if len(values) else (0, 1)
        )

    return Limits(*(span([step(record) for record in records]) for step in (by_month, by_year)))


def figures(results: Results) -> Iterator[Plate]:
    station = Station(results)
    if results.stations[["lon", "lat"]].notna().all(axis=1).any():
        caption = f"Fig. 1. The station at {station.name}. The paper's map is of its province."
        yield Plate("fig01_map", caption, station_map(results, 7))
    observed = [station.past("observed"), station.tested("observed")]
    yield observed_series(observed, station.name, results.variable.label)
    raw = {"past": station.past("raw"), "future": station.future("raw")}
    limits = common_limits(list(raw.values()))
    for number, (name, record) in enumerate(raw.items(), start=3):
        figure, (axes,) = panels(height=2.6)
        monthly_panel(axes, record, line(results, "raw"))
        axes.set_ylim(limits.months)
        legend_below(figure)
        caption = f"Fig. {number}. Monthly means of the raw model, {years_of(record)}."
        yield Plate(f"fig{number:02d}_raw_monthly_{name}", caption, figure)
    for number, (name, record) in enumerate(raw.items(), start=5):
        yield annual_plate(station, "raw", record, number, f"raw_annual_{name}", limits)
    r2 = monthly_scores(station).set_index("method")["r2"]
    futures = {method: station.future(method) for method in station.methods}
    limits = common_limits([*futures.values(), station.tested("observed")])
    for method, record in futures.items():
        number = 7 + 2 * list(METHODS.values()).index(method)
        yield monthly_plate(station, method, record, number, r2[method], limits)
        yield annual_plate(station, method, record, number + 1, f"{method}_annual", limits)
    yield all_methods(station)


def observed_series(records: list[Record], name: str, variable: str) -> Plate:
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
            panel.plot(broken(series_of(record)), color="black", lw=width, marker=marker, ms=2.5)
            seasons = step == "Annual" and len(set(record.dates.month)) < 12
            panel.set_title(f"{'Seasonal' if seasons else step}, {years_of(record)}")
            if step == "Annual" and (slope := add_trend(panel, by_year(record), "#b2182b")):
                words = f"{slope:+.3f} °C a year"
                panel.text(
                    1, 1, words, color="#b2182b", ha="right", va="top", transform=panel.transAxes
                )
                panel.margins(y=0.15)
            whole_years(panel)
        axes[2 * row].set_ylabel(f"{variable} (°C)")
    for panel in axes[-2:]:
        panel.set_xlabel("Year")
    caption = (
        f"Fig. 2. Observed {variable.lower()} at {name}, in the calibration years (left) "
        "and the held-out years (right). The dashed lines are least-squares trends."
    )
    return Plate("fig02_observed", caption, figure)


def broken(series: pd.Series) -> pd.Series:
    """With a gap wherever dates are left out, so that no line joins one winter to the next."""
    steps = np.diff(series.index)
    ends = series.index[:-1][steps > 2.5 * np.median(steps)] if len(steps) else series.index[:0]
    return pd.concat([series, pd.Series(np.nan, ends + 1e-4)]).sort_index()


def by_day(record: Record) -> pd.Series:
    return pd.Series(record.values[0, 0], record.dates.year + record.dates.day_of_year / 365)


def monthly_panel(axes: Axes, record: Record, style: dict[str, Any]) -> None:
    axes.plot(broken(by_month(record)), lw=0.7, **style)
    # Through the months themselves, the seasonal cycle would tilt the line.
    add_trend(axes, by_year(record).rename(lambda year: year + 0.5))
    axes.set(xlabel="Year", ylabel=MONTHLY)
    whole_years(axes)


def add_trend(axes: Axes, series: pd.Series, colour: str = "black") -> float | None:
    slope, level = straight_line(series)
    if np.isnan(slope):
        return None
    fitted = level + slope * (series.index - series.index[0] + 1)
    name = f"Trend of the yearly means, {slope:+.3f} °C a year"
    axes.plot(series.index, fitted, color=colour, ls="--", lw=1, label=name)
    return slope


def monthly_plate(
    station: Station, method: str, record: Record, number: int, r2: float, limits: Limits
) -> Plate:
    results, gauge = station.results, station.tested("observed")
    figure, (series, scatter) = panels(1, 2, height=2.9, width_ratios=[2, 1])
    monthly_panel(series, record, line(results, method))
    series.set_title(f"(a) {years_of(record)}")
    observed = by_month(gauge)
    simulated = by_month(station.tested(method)).reindex(observed.index)
    scatter.scatter(observed, simulated, s=7, color=look(results, method)["color"], lw=0)
    ends = limits.months
    series.set_ylim(ends)
    scatter.plot(ends, ends, color="grey", lw=0.8, label="Equal values")
    scatter.set(xlim=ends, ylim=ends, xlabel="Observed (°C)", ylabel=f"{label(method)} (°C)")
    scatter.set_title(f"(b) {years_of(gauge)}, R² = {r2:.3f}")
    legend_below(figure)
    caption = (
        f"Fig. {number}. Monthly means after {WORDS[method]}: (a) under RCP8.5, and (b) against "
        "the observations of the held-out years."
    )
    return Plate(f"fig{number:02d}_{method}_monthly", caption, figure)


def annual_plate(
    station: Station, method: str, record: Record, number: int, name: str, limits: Limits
) -> Plate:
    figure, (axes,) = panels(height=2.6)
    axes.plot(by_year(record), **look(station.results, method))
    add_trend(axes, by_year(record))
    axes.set(xlabel="Year", ylabel=annual_label(station.results), ylim=limits.years)
    whole_years(axes)
    legend_below(figure)
    what = "of the raw model" if method == "raw" else f"under RCP8.5 after {WORDS[method]}"
    caption = f"Fig. {number}. Each year's mean {what}, {years_of(record)}."
    return Plate(f"fig{number:02d}_{name}", caption, figure)


def all_methods(station: Station) -> Plate:
    results, gauge = station.results, station.tested("observed")
    figure = Figure(figsize=(PAGE_WIDTH, 4.6), layout="constrained")
    grid = figure.add_gridspec(2, len(station.methods), height_ratios=(3, 2))
    months, observed = figure.add_subplot(grid[0, :]), by_month(gauge)
    errors: list[Axes] = []
    for place, method in enumerate(station.methods):
        series = by_month(station.tested(method))
        months.plot(broken(series), lw=0.8, **line(results, method))
        panel = figure.add_subplot(grid[1, place], sharey=errors[0] if errors else None)
        panel.axhline(0, color="black", lw=0.6)
        panel.plot(broken(series - observed), lw=0.6, **line(results, method))
        panel.set_title(label(method))
        panel.tick_params(labelleft=not errors)
        errors.append(panel)
    months.plot(broken(observed), lw=0.8, **line(results, "observed"))
    months.set_ylabel(MONTHLY)
    errors[0].set_ylabel("Error (°C)")
    for panel in figure.axes:
        whole_years(panel)
    legend_below(figure, 5)
    caption = (
        f"Fig. 15. All methods with the observations in the held-out years, {years_of(gauge)}. "
        "Each method's error is drawn below. A climate model has its own weather, so no "
        "correction can remove these month-to-month errors."
    )
    return Plate("fig15_all_methods", caption, figure)
