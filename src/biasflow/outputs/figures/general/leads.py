"""Skill against lead."""

from collections.abc import Iterator

from biasflow.evaluation.lead_skill import skill_sentences
from biasflow.evaluation.results import Results
from biasflow.outputs.figures.style import Plate, legend_below, look, panels_for
from biasflow.study.leads import has_leads


def figures(results: Results) -> Iterator[Plate]:
    if not has_leads(results.study) or (table := results.table("lead_skill")).empty:
        return
    models = list(table.groupby("model", sort=False))
    figure, axes = panels_for(len(models), row_height=3, sharey=True)
    for (model, rows), panel in zip(models, axes, strict=True):
        chosen = rows[rows["recommended"] == "yes"]
        band = (chosen[column] for column in ("lead", "low", "high"))
        panel.fill_between(*band, color="#dde5ec", lw=0, label="Recommended, 95% interval")
        for method, own in rows.groupby("method", sort=False):
            panel.plot(own["lead"], own["crpss"], **look(results, str(method)))
        panel.axhline(0, color="black", lw=0.8)
        panel.set(title=model, xlabel="Lead (days)", xticks=rows["lead"].unique())
    axes[0].set_ylabel("CRPS skill score; higher is better")
    legend_below(figure)
    caption = "Held-out skill against lead, over all stations. At 0, climatology does as well. "
    yield Plate("lead_skill", caption + " ".join(skill_sentences(table).values()), figure)
