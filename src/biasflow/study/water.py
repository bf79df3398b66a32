"""Which studies get evapotranspiration, drought and return levels."""

from biasflow.runtime import layout
from biasflow.study import Study, kind_of

TABLES = ("evapotranspiration", "drought", "drought_series", "return_levels")


def wants_water(parts: list[Study]) -> bool:
    """`parts` are a study's variables. A grid, or a paper's study, has to ask."""
    study, variables = parts[0], {part["variable"] for part in parts}
    able = not kind_of(study).forecast and ("pr" in variables or {"tasmax", "tasmin"} <= variables)
    return able and study.get("water", "grid" not in study and "paper" not in study)


def water_files(parts: list[Study]) -> list[str]:
    name = parts[0]["piece"].study
    tables = [layout.TABLE.format(study=name, table=table) for table in TABLES]
    return [*tables, layout.WATER.format(study=name)] * wants_water(parts)
