# Scores, trends and fallbacks.


rule score:
    """Score every series against the gauges, in sample and held out."""
    input:
        all_series,
    output:
        table=table("scores"),
    log:
        "logs/{study}/score.log",
    wildcard_constraints:
        study=UNDIVIDED,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_keys("models", "scores"),
        maker=maker("table", "score_table", "evaluation/families"),
    script:
        "../../scripts/tabulate.py"


rule find_trends:
    """Test the annual values of every series for a trend."""
    input:
        whole_runs,
    output:
        table=table("trends"),
    log:
        "logs/{study}/trends.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_keys("models", "trends"),
        maker=maker("trends", "trend_table"),
    script:
        "../../scripts/tabulate.py"


rule list_fallbacks:
    """Gather the fits that were too thin, and what stood in for them."""
    input:
        all_series,
    output:
        table=table("fallbacks"),
    log:
        "logs/{study}/fallbacks.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(0),
        runtime=minutes(1),
    params:
        study=study_keys("models"),
        maker=maker("fallbacks", "fallback_table"),
    script:
        "../../scripts/tabulate.py"


use rule list_fallbacks as list_folds with:
    input:
        lambda wildcards: series_read(study_of(wildcards)),
        lambda wildcards: [file for file in whole_runs(wildcards) if file.endswith(".json")],
    output:
        table=table("folds"),
    log:
        "logs/{study}/folds.log",
    params:
        study=study_keys("models"),
        maker=maker("folds", "fold_table"),
