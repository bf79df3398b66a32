# The change that the models project, and what correction does to it.

from biasflow.study.contents import OF_A_FUTURE


rule compare_change:
    """Set each method's projected change beside the raw model's."""
    input:
        whole_runs,
    output:
        table=table("change_signal"),
    log:
        "logs/{study}/change_signal.log",
    wildcard_constraints:
        study=UNDIVIDED,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_keys("models", "periods", "scores"),
        maker=maker("change_signal", "signal_table"),
    script:
        "../../scripts/tabulate.py"


rule project_change:
    """Give the change of the recommended series, for each model and over all of them."""
    input:
        whole_runs,
        recommended_runs,
        table("recommendation"),
        outline,
    output:
        **{name: table(name) for name in OF_A_FUTURE},
    log:
        "logs/{study}/projected_change.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_keys("models", "periods", "trends", "indices", "basin", "grid"),
        code=code("project_change.py"),
    script:
        "../../scripts/project_change.py"
