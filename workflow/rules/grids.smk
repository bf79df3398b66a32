# Studies with `stations: grid`. Between these two rules, a cell is a station like any other.

from biasflow.study.grids import grid_files
from biasflow.study.export import series_file

GRIDDED = any_of(name for name, study in EVERY_STUDY.items() if "grid" in study)


rule list_cells:
    """List the cells of the observed grid that have values."""
    input:
        lambda wildcards: nameable(
            [file for spec in observed_grids(wildcards).values() for file in spec["files"]]
        ),
    output:
        table=layout.CELLS,
        places=layout.PLACES,
    log:
        "logs/{study}/cells.log",
    wildcard_constraints:
        study=GRIDDED,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(0),
        runtime=minutes(5),
    params:
        grids=observed_grids,
        variable=setting("variable"),
        origin=setting("origin"),
        code=code("list_cells.py"),
    script:
        "../../scripts/list_cells.py"


rule write_grid:
    """Put a series back on the grid of the observations."""
    input:
        series=lambda wildcards: series_file(
            study_of(wildcards), wildcards.model, wildcards.run, wildcards.method
        ),
        places=layout.PLACES,
    output:
        grid=layout.GRID,
    log:
        "logs/{study}/grid/{model}/{run}/{method}.log",
    wildcard_constraints:
        study=GRIDDED,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2, most=2000),
        runtime=minutes(2),
    params:
        variable=setting("variable"),
        code=code("write_grid.py"),
    script:
        "../../scripts/write_grid.py"
