# What daily ensemble forecasts get beyond the scores.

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


rule score_basin:
    """Weight the stations by their Thiessen polygons, and score the basin mean."""
    input:
        all_series,
        lambda wildcards: study_of(wildcards)["basin"].get("outline", []),
    output:
        weights=table("thiessen"),
        scores=table("basin_scores"),
    log:
        "logs/{study}/basin.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_keys("models", "basin"),
        maker=maker("basin", "basin_tables"),
    script:
        "../../scripts/tabulate.py"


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
