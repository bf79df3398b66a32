"""Where the stations are."""

from collections.abc import Iterator

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.station_map import station_map
from biasflow.outputs.figures.style import Plate


def figures(results: Results) -> Iterator[Plate]:
    placed = results.stations[["lon", "lat"]].notna().all(axis=1)
    if placed.sum() > 1 and "paper" not in results.study:  # every paper has a map of its own
        yield Plate("stations", "The stations, with their observed means.", station_map(results))
