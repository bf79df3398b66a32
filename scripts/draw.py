"""Draw a study's figures: its paper's, if it has one, then the general ones."""

from pathlib import Path
from typing import TYPE_CHECKING

from biasflow.evaluation.results import Results
from biasflow.outputs.figures.saving import save_plates
from biasflow.outputs.figures.style import numbered_figures
from biasflow.papers import like_the_paper
from biasflow.runtime import plugins
from biasflow.runtime.job import logged
from biasflow.runtime.progress import progress

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    study = snakemake.params.study
    modules = plugins.modules_in("outputs.figures.general")
    if numbered_figures(study):
        modules.insert(0, plugins.module("papers", f"{study['paper']['module']}.figures"))
    results = Results(study)
    drawn = (plate for module in modules for plate in module.figures(results))
    plates = progress(
        (p._replace(caption=like_the_paper(results, p.caption)) for p in drawn),
        f"{study['name']}, figures",
        "figures",
    )
    save_plates(plates, Path(snakemake.output.figures), study["origin"])
