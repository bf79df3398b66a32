"""The paper's seven figures."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.ticker import MaxNLocator

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.maps import (
    base_map,
    extent_around,
    longitudes,
    name_stations,
    surface,
)
from biasflow.outputs.figures.station_map import station_map
from biasflow.outputs.figures.style import (
    Plate,
    legend_below,
    line,
    look,
    panels,
    panels_for,
    whole_years,
)
from biasflow.papers.urmia.basin import METHODS, SCENARIOS, basin_mean, past, projections
from biasflow.papers.urmia.tables import annual_scores

Projections = dict[tuple[str, str], pd.DataFrame]
RAIN = "Annual precipitation (mm)"
# The IPCC's colours for these scenarios, which none of the methods has.
SCENARIO_COLOURS = ("#173c66", "#f79420", "#951b1e")


def figures(results: Results) -> Iterator[Plate]:
    yield Plate(
        "fig01_map", "Fig. 1. The synoptic stations around Lake Urmia.", station_map(results, 0.6)
    )
    caption = "Fig. 2. Annual basin rain, observed and in the raw model."
    yield against_observed(results, ["raw"], "fig02_raw", caption)
    caption = (
        "Fig. 3. Annual basin rain after each correction, on the calibration years. On those "
        "years delta change returns the observations, so its line covers theirs."
    )
    yield against_observed(results, list(METHODS.values()), "fig03_corrected", caption)
    projected = projections(results)
    yield scenario_series(results, projected)
    for number, period in enumerate(results.study["periods"], start=5):
        yield period_maps(results, projected, period, number)


def against_observed(results: Results, methods: list[str], name: str, caption: str) -> Plate:
    figure, axes = panels_for(len(methods), columns=2, row_height=2.1, sharex=True, sharey=True)
    observed, scores = (
        basin_mean(past(results, "observed")),
        annual_scores(results).set_index("method"),
    )
    for method, panel in zip(methods, axes, strict=True):
        style, score = look(results, method), scores.loc[method].round(2) + 0
        panel.plot(observed, **look(results, "observed"))
        panel.plot(basin_mean(past(results, method)), **style)
        panel.set_title(
            f"{style['label']}\nCC {score['cc']:.2f}, RMSE {score['rmse_mm']:.0f} mm, "
            f"PBIAS {score['pbias_percent']:.1f}%"
        )
        whole_years(panel)
    for panel in axes[::2]:
        panel.set_ylabel(RAIN)
    for panel in axes[-2:]:
        panel.set_xlabel("Year")
    legend_below(figure, 3)
    return Plate(name, caption, figure)


def scenario_series(results: Results, projected: Projections) -> Plate:
    figure, (axes,) = panels()
    axes.plot(basin_mean(past(results, "observed")), **line(results, "observed"))
    for (_, scenario), table in projected.items():
        colour = SCENARIO_COLOURS[list(SCENARIOS).index(scenario)]
        axes.plot(basin_mean(table), color=colour, label=scenario, lw=1)
    for key, dashes, word in (("dry_year_mm", "--", "Dry"), ("wet_year_mm", ":", "Wet")):
        level = results.study["paper"][key]
        axes.axhline(level, color="grey", ls=dashes, lw=0.8, label=f"{word} year ({level} mm)")
    axes.set(xlabel="Year", ylabel=RAIN)
    legend_below(figure, 3)
    caption = (
        "Fig. 4. Annual basin rain by delta change under three scenarios. Each period replays "
        "the observed years, which is why the same sequence appears three times."
    )
    return Plate("fig04_scenarios", caption, figure)


def period_maps(results: Results, projected: Projections, period: str, number: int) -> Plate:
    normals = pd.DataFrame({key: table.mean() for key, table in projected.items()})
    stations = results.stations.set_index("id").loc[normals.index]
    levels = MaxNLocator(10).tick_values(normals.min(axis=None), normals.max(axis=None))
    extent = extent_around(stations, 0.55)
    figure, axes = panels(1, 3, height=3.2, sharey=True)
    for scenario, panel in zip(SCENARIOS, axes, strict=True):
        field = surface(stations, normals[period, scenario].to_numpy(), extent)
        shading = panel.contourf(*field, levels=levels, cmap="YlGn", alpha=0.75)
        base_map(panel, extent)
        panel.scatter(longitudes(stations), stations["lat"], c="black", s=8, zorder=3)
        name_stations(panel, stations, size=6.5)
        panel.set_title(scenario)
    figure.colorbar(shading, ax=axes, location="bottom", shrink=0.6, aspect=40, label=RAIN)
    first, last = results.study["periods"][period]
    caption = (
        f"Fig. {number}. Mean annual rain in {first}-{last} by delta change, spread from the "
        "stations by inverse squared distance. All periods share one scale."
    )
    return Plate(f"fig{number:02d}_{first}_{last}", caption, figure)
