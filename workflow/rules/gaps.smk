# Gauges without gaps.

from biasflow.study import kind_of


rule fill_gaps:
    """Fill the gauges' gaps, and score that on values hidden for the purpose."""
    input:
        lambda w: [file for study in variables_of(w) for file in refit_inputs(study)],
    output:
        series=layout.FILLED,
        scores=table("gap_scores"),
    log:
        "logs/{study}/fill_gaps.log",
    wildcard_constraints:
        study=any_of(name for name, parts in WHOLES.items() if kind_of(parts[0]).observed_weather),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(12),
        runtime=minutes(600),
    params:
        variables=lambda wildcards: [keys_of(study, "models") for study in variables_of(wildcards)],
        code=lambda wildcards: refit_code("fill_gaps.py", variables_of(wildcards)),
    script:
        "../../scripts/fill_gaps.py"
