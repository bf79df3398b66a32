# Correction: one job for each model, run and method, and one more for each method's folds.
# A method for several variables is fitted in a job of its own, which each variable's job reads.


rule correct:
    """Fit one method on the calibration years, and correct a whole run."""
    input:
        unpack(correction_inputs),
        unpack(from_other_variables),
    output:
        series=layout.CORRECTED,
        fit=directory(layout.FIT),
    log:
        "logs/{study}/correct/{model}/{run}/{method}.log",
    wildcard_constraints:
        study=UNDIVIDED,
        method=NOT_BY_A_RULE,
    conda:
        ENVIRONMENT
    threads: method_threads
    resources:
        mem_mb=memory(8),
        runtime=minutes(600),
    params:
        study=correction_study,
        code=lambda wildcards: code("correct.py", *method_files(*step(wildcards))),
    script:
        "../../scripts/correct.py"


use rule correct as hold_out with:
    output:
        series=layout.HELD_OUT,
        fit=directory(layout.HELD_OUT_FIT),
    log:
        "logs/{study}/hold_out/{model}/{method}.log",
    threads: 1


use rule correct as fit_jointly with:
    input:
        unpack(correction_inputs),
    output:
        joint=layout.JOINT_FIT,
    log:
        "logs/{study}/fit_jointly/{model}/{run}/{method}.log",


use rule correct as hold_out_jointly with:
    input:
        unpack(correction_inputs),
    output:
        joint=layout.HELD_OUT_JOINT_FIT,
    log:
        "logs/{study}/fit_jointly/{model}/{method}.log",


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
        unpack(
            lambda wildcards: component_files(study_of(wildcards), wildcards.model, wildcards.run)
        ),
    output:
        series=layout.RAW,
    log:
        "logs/{study}/combine/{model}/{run}.log",
    wildcard_constraints:
        study=UNDIVIDED,
        model=COMBINED,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4),
        runtime=minutes(10),
    params:
        components=lambda wildcards: model_of(wildcards)["components"],
        piece=setting("piece"),
        origin=setting("origin"),
        code=code("combine.py"),
    script:
        "../../scripts/combine.py"
