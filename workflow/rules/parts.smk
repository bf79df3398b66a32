# A study with many stations. Its inputs are cut into parts, each of which goes through the usual
# rules as the study <study>/parts/<n>, and the parts' results are joined.


ruleorder: cut_gauges > ingest_gauges
ruleorder: cut_run > ingest_model
ruleorder: cut_predictors > ingest_predictors
ruleorder: join_corrected > correct
ruleorder: join_held_out > hold_out
ruleorder: join_combined > combine
ruleorder: join_recommended > deliver_series
ruleorder: join_rows > score
ruleorder: join_rows > compare_change
ruleorder: join_rows > find_changes
ruleorder: rank_part > rank


rule plan_years:
    """Divide the years once for all parts."""
    input:
        unpack(lambda wildcards: plan_files(study_of(wildcards), wildcards.model)),
    output:
        plan=layout.PLAN,
    log:
        "logs/{study}/plan/{model}.log",
    wildcard_constraints:
        study=DIVIDED,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(6),
        runtime=minutes(2),
    params:
        study=study_part("models"),
        code=code("plan_years.py"),
    script:
        "../../scripts/plan_years.py"


rule cut_gauges:
    """Take one part's stations from a series of the whole study."""
    input:
        series=of_the_whole(layout.OBSERVED),
    output:
        series=layout.OBSERVED,
    log:
        "logs/{study}/cut/observed.log",
    wildcard_constraints:
        study=SLICES,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(6, most=2000),
        runtime=minutes(0),
    params:
        number=lambda wildcards: slice_number(wildcards.study),
        slices=slice_count,
        origin=setting("origin"),
        code=code("cut_series.py"),
    script:
        "../../scripts/cut_series.py"


use rule cut_gauges as cut_run with:
    input:
        series=unless_combined(of_the_whole(layout.RAW)),
    output:
        series=layout.RAW,
    log:
        "logs/{study}/cut/{model}/{run}.log",


use rule cut_gauges as cut_predictors with:
    input:
        series=of_the_whole(layout.PREDICTORS),
    output:
        series=layout.PREDICTORS,
    log:
        "logs/{study}/cut_predictors/{model}/{run}.log",


rule rank_part:
    """Rank the methods at each station of one part, and hand on what the whole ranking needs."""
    input:
        all_series,
        table("scores"),
    output:
        table=table("ranking"),
        evidence=layout.EVIDENCE,
    log:
        "logs/{study}/rank.log",
    wildcard_constraints:
        study=SLICES,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_part("models", "scores", "ranking", "periods"),
        code=code("rank_part.py"),
    script:
        "../../scripts/rank_part.py"
