"""Grids whose cells are not laid out by one axis of longitudes and one of latitudes."""

import numpy as np

from biasflow.series.dates import Integers
from biasflow.series.record import Floats
from biasflow.space.interpolation import Axis, distance_km

NEWTON_STEPS = 6


def unit_vectors(lon: Floats | float, lat: Floats | float) -> Floats:
    east, north = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)


def unrotated(lon: Floats, lat: Floats, pole_lon: float, pole_lat: float) -> tuple[Floats, Floats]:
    """True positions of those on a sphere whose north pole is at `pole_lon`, `pole_lat`."""
    x, y, z = np.moveaxis(unit_vectors(lon, lat), -1, 0)
    sin, cos = np.sin(np.radians(pole_lat)), np.cos(np.radians(pole_lat))
    east = np.degrees(np.arctan2(y, sin * x - cos * z)) + pole_lon + 180
    return (east + 180) % 360 - 180, np.degrees(np.arcsin(np.clip(cos * x + sin * z, -1, 1)))


class Cloud:
    """Cells at any positions, numbered as they lie in the file."""

    def __init__(self, lon: Floats, lat: Floats) -> None:
        from scipy.spatial import KDTree

        self.lon, self.lat = lon, lat
        self.placed = np.flatnonzero(np.isfinite(lon + lat))
        self.tree = KDTree(unit_vectors(lon.take(self.placed), lat.take(self.placed)))

    def nearest(self, lon: float, lat: float, count: int) -> tuple[Integers, Floats]:
        ranks = np.arange(min(count, len(self.placed))) + 1
        cells = self.placed[self.tree.query(unit_vectors(lon, lat), ranks)[1]]
        return cells, distance_km(lon, lat, *self.centres(cells))

    def centres(self, cells: Integers) -> tuple[Floats, Floats]:
        return self.lon.take(cells), self.lat.take(cells)


class CurvedGrid(Cloud):
    """Rows and columns with a position for each cell: rotated, projected or curvilinear."""

    def position(self, lon: float, lat: float) -> tuple[float, float]:
        """Row and column as fractions; NaN more than half a cell outside the grid.

        Newton's method inverts the bilinear map of the cells, in the plane that touches the
        Earth at the point.
        """
        shape = np.array(self.lon.shape)
        cell = self.nearest(lon, lat, 1)[0][0]
        place = np.array(divmod(cell, shape[1]), dtype=float)
        plane = np.stack([unit_vectors(lon + 90, 0.0), unit_vectors(lon, lat + 90)], axis=1)
        for _ in range(NEWTON_STEPS):
            cells, (down, across) = self.corners(place)
            vectors = unit_vectors(self.lon.take(cells), self.lat.take(cells))
            if not (vectors @ unit_vectors(lon, lat) > 0).all():  # the far side of the Earth
                return np.nan, np.nan
            first, right, below, last = vectors @ plane
            twist = first - right - below + last
            miss = first + down * (below - first) + across * (right - first) + down * across * twist
            slopes = np.stack([below - first + across * twist, right - first + down * twist], 1)
            place -= np.linalg.lstsq(slopes, miss, rcond=None)[0]
        inside = (place >= -0.5 - 1e-6).all() and (place <= shape - 0.5 + 1e-6).all()
        return (place[0], place[1]) if inside else (np.nan, np.nan)

    def corners(self, place: Floats) -> tuple[Integers, Floats]:
        """The four cells around a place, and how far along their row and column it lies."""
        height, width = self.lon.shape
        corner = np.clip(np.floor(place), 0, [max(height - 2, 0), max(width - 2, 0)]).astype(int)
        rows = np.minimum(corner[0] + np.arange(2), height - 1)
        columns = np.minimum(corner[1] + np.arange(2), width - 1)
        return (rows[:, None] * width + columns).ravel(), place - corner

    def bilinear(self, lon: float, lat: float) -> tuple[Integers, Floats]:
        cells, fractions = self.corners(np.array(self.position(lon, lat)))
        down, across = np.clip(fractions, 0, 1)
        return cells, np.outer([1 - down, down], [1 - across, across]).ravel()


class ReducedGrid(Cloud):
    """Rows of latitude, each with its own longitudes, as in a reduced Gaussian grid."""

    def __init__(self, lon: Floats, lat: Floats) -> None:
        super().__init__(lon, lat)
        self.edges = np.append(np.flatnonzero(np.diff(lat, prepend=np.inf)), len(lat))
        self.rows = Axis.of_latitudes(lat[self.edges[:-1]])

    def columns(self, row: int) -> Axis:
        return Axis.of_longitudes(self.lon[self.edges[row] : self.edges[row + 1]])

    def position(self, lon: float, lat: float) -> tuple[float, float]:
        """The row, and the column in the nearest row; one of them is NaN outside the grid."""
        row = self.rows.position(lat)
        if np.isnan(row):
            return row, row
        columns = self.columns(self.rows.index[round(row)])
        return row, columns.position(columns.turned(lon))

    def bilinear(self, lon: float, lat: float) -> tuple[Integers, Floats]:
        """Linear along the two rows around a point, then between them."""
        south, north = divmod(self.rows.position(lat), 1)
        cells, weights = [], []
        rows = self.rows.cells(int(south) + np.arange(2))
        for row, share in zip(rows, (1 - north, north), strict=True):
            columns = self.columns(row)
            degree = columns.turned(lon)
            if not columns.circular:
                degree = np.clip(degree, columns.degrees[0], columns.degrees[-1])
            west, east = divmod(columns.position(degree), 1)
            cells += list(self.edges[row] + columns.cells(int(west) + np.arange(2)))
            weights += [share * (1 - east), share * east]
        return np.array(cells), np.array(weights)
