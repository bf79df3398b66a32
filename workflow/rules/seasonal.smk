# Tercile forecasts of a seasonal study: their skill in the hindcast, and new forecasts.


rule verify_terciles:
    """Test the hindcast's tercile skill against climatology, and each method against raw."""
    input:
        all_series,
    output:
        hindcast=table("tercile_hindcast"),
        skill=table("tercile_skill"),
    log:
        "logs/{study}/verify_terciles.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_keys("models"),
        maker=maker("seasonal.skill", "tercile_tables"),
    script:
        "../../scripts/tabulate.py"


rule forecast_terciles:
    """Give the chance of each tercile in the runs that have no observations yet."""
    input:
        whole_runs,
        table("scores"),
        table("tercile_hindcast"),
    output:
        table=table("tercile_forecast"),
    log:
        "logs/{study}/forecast_terciles.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_keys("models"),
        maker=maker("seasonal.forecast", "forecast_table"),
    script:
        "../../scripts/tabulate.py"
