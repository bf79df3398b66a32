"""Maps against what an atlas says, and the looks that all figures share."""

import json
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.text import Annotation, Text

from biasflow.evaluation.results import Results
from biasflow.inputs.readers.stations import read_stations
from biasflow.outputs.figures import maps, style
from biasflow.outputs.figures.maps import extent_of, finish, map_panels
from biasflow.outputs.figures.station_map import colour_scale, surface
from biasflow.runtime import plugins
from biasflow.runtime.layout import CONFIG
from biasflow.series.variables import VARIABLES
from biasflow.space.interpolation import distance_km
from biasflow.study.load import load_studies
from biasflow.study.names import METHODS


def place(stations, **study):
    if isinstance(stations, str):
        stations = read_stations(CONFIG / f"stations/{stations}.csv")
    return SimpleNamespace(stations=stations, study=study, variable=VARIABLES["pr"])


def colours_at(axes, *points):
    canvas = FigureCanvasAgg(axes.figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255
    return [pixels[round(y), round(x)] for x, y in axes.transData.transform(points)]


@pytest.mark.parametrize(
    ("extent", "water", "land"),
    [
        ((44, 62, 24, 40), [(51, 38.5), (52, 27), (60, 24.4)], [(55, 33.5), (45, 26)]),  # Iran
        ((44.5, 46.5, 36.8, 38.5), [(45.25, 38.05)], [(46.2, 37.7)]),  # Lake Urmia
        ((-10, 5, 35, 45), [(-9.8, 44.5), (2, 38)], [(-3.9, 39.5)]),  # across Greenwich
        ((-127, -121, 47, 51), [(-126.5, 47.5)], [(-125.6, 49.7)]),  # Vancouver Island
    ],
)
def test_seas_and_lakes_are_filled_and_land_is_not(extent, water, land):
    _, (axes,) = maps.map_panels(extent)
    found = [np.allclose(c, to_rgb(maps.WATER), atol=0.01) for c in colours_at(axes, *water, *land)]
    assert found == [True] * len(water) + [False] * len(land)


@pytest.mark.parametrize("paper", ["iran_era5", "gorganrud", "bashar"])
def test_names_cover_nothing_and_the_scale_bar_is_true(paper):
    results = place(paper)
    figure, (axes,) = maps.map_panels(maps.extent_of(results))
    maps.finish(axes, results)
    FigureCanvasAgg(figure).draw()
    names = [Text.get_window_extent(each) for each in axes.texts if isinstance(each, Annotation)]
    assert len(names) == len(results.stations)
    assert not any(a.overlaps(b) for a, b in combinations([*names, axes.child_axes[0].bbox], 2))
    dots = axes.transData.transform(results.stations[["lon", "lat"]])
    assert not any(name.count_contains(dots) for name in names)

    (bar,) = axes.lines
    west, east = axes.transLimits.inverted().transform(bar.get_xydata())[:, 0]
    middle = np.mean(axes.get_ylim())
    (km,) = (int(text.get_text()[:-3]) for text in axes.texts if text.get_text().endswith(" km"))
    assert distance_km(west, middle, east, middle) == pytest.approx(km, rel=0.01)


def test_a_surface_ends_at_the_outline_and_needs_one(tmp_path):
    ring = [[46.5, 36.6], [47.5, 36.6], [47.5, 37.4], [46.5, 37.4], [46.5, 36.6]]
    (tmp_path / "basin.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    points = (46.8, 37.1), (45.9, 37.05), (44.6, 37.05)  # inside both, near Mahabad, and in Iraq

    def coloured(results):
        values = pd.Series(-20.0, results.stations["id"])
        figure, (axes,) = map_panels(extent_of(results))
        surface(axes, results, values, colour_scale(results, values.to_numpy(), change=True))
        return [np.ptp(colour) > 0.25 for colour in colours_at(figure.axes[0], *points)]

    assert coloured(place("urmia")) == [False, False, False]
    outlined = place("urmia", basin={"outline": str(tmp_path / "basin.json")})
    assert coloured(outlined) == [True, False, False]


@pytest.mark.parametrize(
    "positions", [[(0, -90)], [(179.9, -17), (-179.9, -16), (200, 0)], [(10, 10), (None, None)]]
)
def test_odd_places_get_a_map(positions):
    stations = pd.DataFrame(positions, columns=["lon", "lat"], dtype=float)
    stations["id"] = stations["name"] = [f"${n}$" for n in stations.index]
    figure, (axes,) = map_panels(extent_of(place(stations)))
    finish(axes, place(stations))
    FigureCanvasAgg(figure).draw()
    assert figure.get_figwidth() <= style.PAGE_WIDTH + 1e-9 and figure.get_figheight() < 7


def test_every_method_has_a_name_and_a_colour_of_its_own():
    methods = plugins.names_in("methods")
    assert set(methods) <= set(METHODS) == set(style.METHOD_LOOKS)
    assert len({style.METHOD_LOOKS[method][0] for method in methods}) == len(methods)


def test_a_users_label_and_a_model_take_no_colour_of_a_method():
    methods = {"linear_scaling": {}, "eqm": {}, "mine": {"method": "qdm"}}
    results = Results(
        load_studies({"studies": {"s": {"extends": "urmia", "methods": methods}}})["s"]
    )
    looks = [style.look(results, m) for m in methods] + [style.spare_look(results, "GFDL-ESM4")]
    assert [look["label"] for look in looks] == ["Linear scaling", "EQM", "mine", "GFDL-ESM4"]
    assert len({look["color"] for look in looks}) == 4
    assert style.run_look("ssp585", ["ssp585"]) == style.run_look("ssp585", ["ssp126", "ssp585"])
