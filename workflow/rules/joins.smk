# The results of a study's parts, joined under the paths of the whole. See parts.smk.


rule join_recommended:
    """Join the parts' files into that of the whole study."""
    input:
        series=of_each_slice(layout.RECOMMENDED),
    output:
        series=layout.RECOMMENDED,
    log:
        "logs/{study}/deliver/{model}/{run}.log",
    wildcard_constraints:
        study=DIVIDED,
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(6),
        runtime=minutes(5),
    params:
        code=code("join_parts.py"),
    script:
        "../../scripts/join_parts.py"


use rule join_recommended as join_corrected with:
    input:
        series=of_each_slice(layout.CORRECTED),
        fit=of_each_slice(layout.FIT),
    output:
        series=layout.CORRECTED,
        fit=directory(layout.FIT),
    log:
        "logs/{study}/correct/{model}/{run}/{method}.log",


use rule join_recommended as join_held_out with:
    input:
        series=of_each_slice(layout.HELD_OUT),
        fit=of_each_slice(layout.HELD_OUT_FIT),
    output:
        series=layout.HELD_OUT,
        fit=directory(layout.HELD_OUT_FIT),
    log:
        "logs/{study}/hold_out/{model}/{method}.log",


use rule join_recommended as join_combined with:
    input:
        series=if_combined(of_each_slice(layout.RAW)),
    output:
        series=layout.RAW,
    log:
        "logs/{study}/combine/{model}/{run}.log",


use rule join_recommended as join_rows with:
    input:
        table=of_each_slice(layout.TABLE),
    output:
        table=layout.TABLE,
    log:
        "logs/{study}/{table}.log",
    wildcard_constraints:
        study=DIVIDED,
        table="scores|change_signal|changes",
