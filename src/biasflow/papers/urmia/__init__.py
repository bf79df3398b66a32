"""Five corrections of GFDL-ESM4 rain in the Lake Urmia basin, and its projections."""

from biasflow.papers import Paper

CITATION = (
    "Evaluation of different bias correction methods and projection of future precipitation "
    "changes using GFDL-ESM4 model in Lake Urmia basin (2024). Journal of Geography and Planning "
    "28(88), 101-115. doi:10.22034/gp.2023.56731.3140"
)
PAPER = Paper(
    citation=CITATION,
    question="Which of five methods corrects a climate model's rain best, and how will rain in "
    "the Lake Urmia basin change by 2100?",
    finding="Delta change is best. Rain falls by 2–9% under SSP1-2.6, by 5–17% under SSP2-4.5 "
    "and by 8–26% under SSP5-8.5.",
    rebuilt="The five methods of CMhyd, three scenarios, Table 1 and Figs. 1–7.",
    setup="Daily rain of GFDL-ESM4 is corrected at seven synoptic stations for 1990–2014, one "
    "calendar month at a time. The methods are scored on those same years. Delta change then "
    "gives three scenarios for 2026–2050, 2051–2075 and 2076–2100.",
    assumptions=(
        "The basin's rain is the mean of the stations.",
        "Saqez has the position that comes with IRIMO's records. A later list puts it 5 km away.",
        "The model is brought to a station from the four nearest cells, by inverse distance.",
        "Our LOCI is Schmidli's: above the wet threshold T it gives S (x − T). The paper writes "
        "S x, which makes the lightest wet days wetter.",
        "As in the paper, the near period's dry and wet years are counted over 2021–2050. We "
        "replay the observed years from 2021, with the model's change for 2026–2050.",
    ),
    order=(
        "fig01",
        "fig02",
        "fig03",
        "annual_scores",
        "table1_scores",
        "fig04",
        "projections",
        "fig0",
    ),
    cover="fig07",
    main=("Delta change is the", "Delta change is also", "Under SSP5"),
)
