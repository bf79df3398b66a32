"""Thiessen areas and basin means, against areas worked by hand and counted on a grid."""

import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from support import daily

from biasflow.errors import InputError
from biasflow.evaluation.basin import basin_scores
from biasflow.series.record import Record
from biasflow.space.interpolation import distance_km
from biasflow.space.thiessen import KM_PER_DEGREE, cells


def stations(*places):
    return pd.DataFrame(places, columns=["lon", "lat"]).assign(id=list("ABCDEF"[: len(places)]))


def outline(folder, *rings):
    shape = {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": rings}}
    file = folder / "basin.geojson"
    file.write_text(json.dumps({"type": "FeatureCollection", "features": [shape]}))
    return {"outline": str(file)}


def areas(table, basin):
    return np.array([cell.area for cell in cells(table, basin)])


def test_a_rectangle_with_a_hole(tmp_path):
    clockwise = [[0, -1], [0, 1], [4, 1], [4, -1]]
    basin = outline(tmp_path, clockwise, [[2, 0], [2, 0.5], [3, 0.5], [3, 0]])
    found = areas(stations((0.5, 0), (1.5, 0), (1.5, 0), (20, 0)), basin)
    np.testing.assert_allclose(found / KM_PER_DEGREE**2, [2, 2.75, 2.75, 0], atol=1e-9)


def test_a_concave_basin_against_counted_points(tmp_path):
    ring = [[50, 30], [51, 30], [51, 31], [50.7, 31], [50.5, 30.2], [50.3, 31], [50, 31]]
    table = stations((50.5, 30.9), (50.1, 30.2), (50.9, 30.4), (50.6, 30.1))
    points = np.mgrid[50:51:400j, 30:31:400j].reshape(2, -1).T
    points = points[Path(ring).contains_points(points)]
    distance = distance_km(points[:, :1], points[:, 1:], table["lon"].values, table["lat"].values)
    counts = np.bincount(distance.argmin(axis=1), np.cos(np.radians(points[:, 1])))
    found = areas(table, outline(tmp_path, ring))
    np.testing.assert_allclose(found / found.sum(), counts / counts.sum(), atol=0.004)


def test_the_buffered_hull_of_one_station_and_of_two_across_the_date_line():
    assert areas(stations((51, 30)), {"buffer_km": 10}) == pytest.approx([100 * np.pi], rel=1e-3)
    half = 25 * np.pi / 2 + 10 * 0.1 * KM_PER_DEGREE
    assert areas(stations((179.9, 0), (-179.9, 0)), {}) == pytest.approx([half, half], rel=1e-2)


def test_bad_basins(tmp_path):
    with pytest.raises(InputError, match="station B has no lon and lat"):
        cells(stations((1, 1), (np.nan, 1)), {})
    with pytest.raises(InputError, match="WGS 84"):
        cells(stations((1, 1)), outline(tmp_path, [[5e5, 3e6], [6e5, 3e6], [6e5, 4e6]]))
    (tmp_path / "basin.shp").write_bytes(b"\x00\x00\x27\x0a\xff")
    with pytest.raises(InputError, match="holds no polygon"):
        cells(stations((1, 1)), {"outline": str(tmp_path / "basin.shp")})


def test_outlines_that_would_give_wrong_weights(tmp_path):
    table, square = stations((51.2, 30.5), (51.6, 30.5)), [[51, 30], [52, 30], [52, 31], [51, 31]]

    def weights(*rings, encoding="utf-8"):
        shape = {"type": "MultiPolygon", "name": "bassin é", "coordinates": [[r] for r in rings]}
        (tmp_path / "b.json").write_text(json.dumps(shape, ensure_ascii=False), encoding)
        found = areas(table, {"outline": str(tmp_path / "b.json")})
        return found / found.sum()

    assert weights(square, square, encoding="cp1252") == pytest.approx([0.4, 0.6])
    with pytest.raises(InputError, match="overlap"):
        weights(square, [[51, 30], [51.3, 30], [51.3, 31], [51, 31]])
    with pytest.raises(InputError, match="cross themselves"):
        weights([square[at] for at in (0, 1, 3, 2)])
    with pytest.raises(InputError, match="longitude first"):
        weights([point[::-1] for point in square])


def test_a_gap_leaves_the_basin_mean_of_both_series():
    observed = Record.of(daily("2001-01-01", [[4, 0], [np.nan, 1]]))
    model = Record.of(daily("2001-01-01", [[0, 4], [99, 1]]))
    scores = basin_scores(observed, model, np.array([0.75, 0.25]))  # 3 and 1, against 1 and 1
    assert (scores["mae"], scores["rrmse"]) == pytest.approx((1, np.sqrt(2) / 2))
