# What each correction of a reanalysis changes, and whether by more than chance.


rule find_changes:
    """Set each method's scores against the raw model's, by a paired bootstrap over years."""
    input:
        all_series,
    output:
        table=table("changes"),
    log:
        "logs/{study}/changes.log",
    wildcard_constraints:
        study=UNDIVIDED,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(2),
        runtime=minutes(60),
    params:
        study=study_keys("models", "scores"),
        maker=maker("changes", "change_table"),
    script:
        "../../scripts/tabulate.py"
