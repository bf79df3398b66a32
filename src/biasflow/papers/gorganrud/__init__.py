"""Five corrections of CFSv2's seasonal rain forecasts in the Gorganrud basin."""

from biasflow.papers import Paper

CITATION = (
    "Shabanpour F., Bazrafshan J., Araghinejad S. (2021). Evaluation of the effect of bias "
    "correction methods on the skill of seasonal precipitation forecasts of CFSv2 climate model. "
    "Iranian Journal of Soil and Water Research 51(12), 3017-3032."
)
PAPER = Paper(
    citation=CITATION,
    question="Does bias correction make seasonal forecasts of autumn rain more skilful?",
    finding="Linear scaling and the power transformation remove the bias. Skill can rise or fall, "
    "and the best method depends on the place and the lead.",
    rebuilt="The five methods of climate4R and the Weibull form that the paper dropped, Tables "
    "1–2 and Figs. 1–5.",
    setup="Daily CFSv2 rain for 1983–2009 is corrected at 12 gauges, one member at a time, leaving "
    "one year out. The seasons are November, November–December and November–January. The leads "
    "are 0, 1 and 2 months.",
    assumptions=(
        "Each calendar month has its own fit, and a wet day has 1 mm or more.",
        "Beyond the fitted range, EQM keeps its last correction.",
        "The paper prints no positions. Those of the gauges here are rough and unsourced.",
        "Our stars come from a test on years. The paper does not name its test.",
    ),
    order=("fig01", "fig02", "fig03", "fig04", "table1", "fig05", "table2"),
    cover="fig01",
    main=("Linear scaling and", "EQM helps", "The corrected forecasts"),
)
