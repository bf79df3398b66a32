# The series as CSV, xlsx and SWAT text, for studies with the key `export`.

from biasflow.study.export import files_to_export


rule export_series:
    """Write the gauges and the corrected runs in the formats that the study asks for."""
    input:
        lambda wildcards: files_to_export(study_of(wildcards)),
    output:
        folder=directory(layout.EXPORT),
        table=table("exports"),
    log:
        "logs/{study}/export.log",
    wildcard_constraints:
        study=any_of(name for name, study in STUDIES.items() if "export" in study),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4),
        runtime=minutes(600),
    params:
        study=study_part("models", "export"),
        code=code("export_series.py"),
    script:
        "../../scripts/export_series.py"
