# Inputs to series at the stations.


rule ingest_gauges:
    """Read the gauge records."""
    input:
        stations=setting("stations"),
        files=lambda wildcards: nameable(study_of(wildcards)["observed"]["files"]),
    output:
        series=layout.OBSERVED,
    log:
        "logs/{study}/ingest/observed.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(25, most=16000),
        runtime=minutes(20),
    params:
        spec=lambda wildcards: marked(study_of(wildcards)["observed"]),
        variable=setting("variable"),
        interpolation=setting("interpolation"),
        slices=slice_count,
        origin=setting("origin"),
        code=code("ingest.py"),
    script:
        "../../scripts/ingest.py"


rule ingest_model:
    """Read a model run, interpolating a grid to the stations."""
    input:
        unpack(continuation_files),
        stations=setting("stations"),
        files=lambda wildcards: nameable(model_of(wildcards)["runs"][wildcards.run]["files"]),
    output:
        series=layout.RAW,
    log:
        "logs/{study}/ingest/{model}/{run}.log",
    wildcard_constraints:
        model=NOT_COMBINED,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(8, most=16000),
        runtime=minutes(20),
    params:
        spec=lambda wildcards: marked(model_of(wildcards)["runs"][wildcards.run]),
        years=lambda w: continuation_files(w) and keys_of(study_of(w), "continue_with"),
        forecast=lambda wildcards: {
            "kind": study_of(wildcards)["kind"],
            "lead_days": model_of(wildcards)["lead_days"],
        },
        variable=setting("variable"),
        interpolation=setting("interpolation"),
        slices=slice_count,
        origin=setting("origin"),
        code=code("ingest.py"),
    script:
        "../../scripts/ingest.py"


rule ingest_predictors:
    """Read the predictors of the reanalysis, or of one run."""
    input:
        stations=setting("stations"),
        files=lambda wildcards: nameable(model_of(wildcards)["predictors"][wildcards.run]["files"]),
    output:
        series=layout.PREDICTORS,
    log:
        "logs/{study}/predictors/{model}/{run}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(8, most=16000),
        runtime=minutes(20),
    params:
        spec=lambda wildcards: marked(model_of(wildcards)["predictors"][wildcards.run]),
        predictors=True,
        variable=setting("variable"),
        interpolation=setting("interpolation"),
        slices=slice_count,
        origin=setting("origin"),
        code=code("ingest.py"),
    script:
        "../../scripts/ingest.py"
