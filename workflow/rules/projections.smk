# What correction does to the change that a model projects.


rule compare_change:
    """Set each method's projected change beside the raw model's."""
    input:
        whole_runs,
    output:
        table=table("change_signal"),
    log:
        "logs/{study}/change_signal.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_part("models", "periods", "scores"),
        code=code("compare_change.py"),
    script:
        "../../scripts/compare_change.py"
