# What daily ensemble forecasts get beyond the scores.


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
        code=code("count_ranks.py"),
    script:
        "../../scripts/count_ranks.py"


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
        code=code("score_basin.py"),
    script:
        "../../scripts/score_basin.py"


rule compare_windows:
    """Refit the sliding methods with windows of several lengths."""
    input:
        all_series,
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
