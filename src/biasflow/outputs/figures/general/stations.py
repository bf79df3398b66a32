"""Where the stations are."""

from collections.abc import Iterator

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.station_map import station_map
from biasflow.outputs.figures.style import Plate, numbered_figures


def figures(results: Results) -> Iterator[Plate]:
    placed = results.stations[["lon", "lat"]].notna().all(axis=1)
    if placed.any() and not (numbered_figures(results.study) or "grid" in results.study):
        margin = 0.3 if placed.sum() > 1 else 3  # degrees; a lone station needs its region
        yield Plate(
            "stations", "The stations, with their observed means.", station_map(results, margin)
        )
