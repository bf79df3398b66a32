# Checks of the inputs.

from biasflow.study.contents import series_read


rule check_quality:
    """Look for gaps, impossible values, wrong units and shifted dates in a study's inputs."""
    input:
        lambda wildcards: series_read(study_of(wildcards)),
    output:
        table=table("quality"),
    log:
        "logs/{study}/quality.log",
    priority: 1  # its warnings should come before the long jobs
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(6),
        runtime=minutes(20),
    params:
        study=study_keys("models"),
        code=code("check_quality.py"),
    script:
        "../../scripts/check_quality.py"
