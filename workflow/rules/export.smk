# The series as CSV, xlsx and SWAT text, for studies with the key `export`.

from biasflow.study.export import exporters, files_to_export

EXPORTED = [name for name, study in STUDIES.items() if "export" in study]
EXPORTED += [name for name in SEVERAL if "export" in WHOLES[name][0]["whole"]]


rule export_series:
    """Write the gauges and the corrected runs in the formats that the study asks for."""
    input:
        lambda w: [f for each in exporters(variables_of(w), w.study) for f in files_to_export(each)],
    output:
        folder=directory(layout.EXPORT),
        table=table("exports"),
    log:
        "logs/{study}/export.log",
    wildcard_constraints:
        study=any_of(EXPORTED),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(4),
        runtime=minutes(600),
    params:
        studies=lambda w: [
            keys_of(each, "models", "export", "whole", "sites") for each in variables_of(w)
        ],
        code=code("export_series.py"),
    script:
        "../../scripts/export_series.py"
