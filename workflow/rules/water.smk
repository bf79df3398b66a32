# What a client asks of the weather: evapotranspiration, drought and design storms.

from biasflow.study import water


rule assess_water:
    """Give evapotranspiration, drought and return levels of the gauges and the series to use."""
    input:
        series_of_variables,
        gathered_series,
    output:
        **{name: table(name) for name in water.TABLES},
        figures=directory(layout.WATER),
    log:
        "logs/{study}/water.log",
    wildcard_constraints:
        study=any_of(WHOLES),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        variables=lambda w: [keys_of(s, "models", "periods", "indices") for s in variables_of(w)],
        code=code("assess_water.py"),
    script:
        "../../scripts/assess_water.py"
