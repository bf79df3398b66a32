"""`stations: grid`: a study whose stations are the cells of its observations."""

from pathlib import Path

from biasflow.errors import InputError
from biasflow.runtime import layout
from biasflow.study import Study

WORD = "grid"


def resolve_grid(study: Study) -> bool:
    """Whether the study is of a grid. A station table that is called `grid` stays a table."""
    if study["stations"] != WORD or Path(WORD).is_file():
        return False
    if "path" not in study["observed"] or "sample" in study:
        raise InputError(
            "`stations: grid` takes the cells of `observed`, which then needs the `path` of a "
            "NetCDF grid. Give it one, or give `stations` a table."
        )
    study["stations"] = layout.CELLS.format(study=study["name"])
    study["grid"] = {study["variable"]: study["observed"]}
    return True


def share_grids(parts: list[Study]) -> None:
    """Tell each variable of a study the observations of the others."""
    grids = {name: spec for part in parts for name, spec in part.get("grid", {}).items()}
    for part in parts:
        if "grid" in part:
            part["grid"] = grids


def grid_files(study: Study) -> list[str]:
    """Each run on the grid, by each method and as recommended."""
    return [
        layout.GRID.format(study=study["name"], model=name, run=run, method=method)
        for name, model in study["models"].items()
        for run in (model["runs"] if "grid" in study else ())
        for method in dict.fromkeys([*model["methods"], "recommended"])
    ]
