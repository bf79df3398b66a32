# Correction: one job for each model, run and method, and one more for each method's folds.


rule correct:
    """Fit one method on the calibration years, and correct a whole run."""
    input:
        unpack(correction_inputs),
    output:
        series=layout.CORRECTED,
        fit=directory(layout.FIT),
    log:
        "logs/{study}/correct/{model}/{run}/{method}.log",
    conda:
        ENVIRONMENT
    threads: method_threads
    resources:
        mem_mb=memory(6),
        runtime=minutes(300),
    params:
        study=correction_study,
        code=lambda wildcards: code("correct.py", *method_files(*step(wildcards))),
    script:
        "../../scripts/correct.py"


rule hold_out:
    """Correct each fold's test years with a fit on the other years."""
    input:
        unpack(correction_inputs),
    output:
        series=layout.HELD_OUT,
        fit=directory(layout.HELD_OUT_FIT),
    log:
        "logs/{study}/hold_out/{model}/{method}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(8),
        runtime=minutes(600),
    params:
        study=correction_study,
        code=lambda wildcards: code("hold_out.py", *method_files(*step(wildcards))),
    script:
        "../../scripts/hold_out.py"


rule correct_as_issued:
    """Correct each year with a fit on the years before it, for a sliding method to follow."""
    input:
        unpack(lambda wildcards: issue_files(*step(wildcards), wildcards.run)),
    output:
        series=layout.ISSUED,
    log:
        "logs/{study}/as_issued/{model}/{run}/{method}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(8),
        runtime=minutes(600),
    params:
        study=correction_study,
        longest_lead=lambda wildcards: max(
            model["lead_days"] for model in study_of(wildcards)["models"].values()
        ),
        code=lambda wildcards: code("issue.py", *method_files(*step(wildcards))),
    script:
        "../../scripts/issue.py"


rule combine:
    """Join the members of a study's models into one more model."""
    input:
        unpack(parts_of),
    output:
        series=layout.RAW,
    log:
        "logs/{study}/combine/{model}/{run}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4),
        runtime=minutes(10),
    params:
        parts=lambda wildcards: model_of(wildcards)["parts"],
        origin=setting("origin"),
        code=code("combine.py"),
    script:
        "../../scripts/combine.py"
