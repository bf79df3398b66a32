# What daily ensemble forecasts get beyond the scores, and the mean of a basin.

from biasflow.study.correction_inputs import sliding_files


rule count_ranks:
    """Count where the observations fall among each forecast's members."""
    input:
        all_series,
    output:
        table=table("histograms"),
    log:
        "logs/{study}/histograms.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_keys("models"),
        maker=maker("histograms", "histogram_table"),
    script:
        "../../scripts/tabulate.py"


use rule count_ranks as weigh_stations with:
    input:
        whole_runs,
        outline,
    output:
        table=table("thiessen"),
    log:
        "logs/{study}/thiessen.log",
    params:
        study=study_keys("models", "basin"),
        maker=maker("basin", "thiessen_table"),


use rule count_ranks as score_basin with:
    input:
        all_series,
        outline,
    output:
        table=table("basin_scores"),
    log:
        "logs/{study}/basin.log",
    params:
        study=study_keys("models", "basin"),
        maker=maker("basin", "basin_table"),


rule compare_windows:
    """Refit the sliding methods with windows of several lengths."""
    input:
        all_series,
        lambda wildcards: sliding_files(study_of(wildcards)),
    output:
        folder=directory(layout.WINDOWS),
    log:
        "logs/{study}/windows.log",
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        mem_mb=memory(4),
        runtime=minutes(600),
    params:
        study=study_keys("models", "windows", "windows_every"),
        code=code("compare_windows.py"),
    script:
        "../../scripts/compare_windows.py"
