"""Ten quantile mappings of ERA5 rain at ten Iranian synoptic stations."""

from biasflow.papers import Paper

CITATION = (
    "Bapirzadeh K., Seyed Kaboli H. and Najafi L. (2022). A comparative study of quantitative "
    "mapping methods for bias correction of ERA5 reanalysis precipitation data. Journal of "
    "Spatial Analysis Environmental Hazards 9(2), 21-34."
)
PAPER = Paper(
    citation=CITATION,
    question="Which form of quantile mapping corrects ERA5's daily rain best in Iran's climates?",
    finding="QUANT and RQUANT are best, SSPLIN is third and DIST is worst. ERA5 is poor at "
    "extra-arid, very humid and high stations.",
    rebuilt="The ten methods of qmap, Tables 1, 2, 4 and 5, and Figs. 1–2.",
    setup="Daily ERA5 rain for 1989–2019 is corrected at ten synoptic stations in five climates. "
    "The methods are compared in Taylor diagrams and by seven scores of rainy days.",
    assumptions=(
        "Each method has one fit for the whole year, and is scored on the years of that fit.",
        "A rainy day has 0.1 mm or more.",
        "ERA5 is brought to a station from the four nearest cells, by inverse distance.",
        "The test in Table 5 is a paired bootstrap over years, at the 5% level.",
        "The paper gives no rule for joining its four measures. Here a method beats another if it "
        "is clearly better by one of them and clearly worse by none.",
    ),
    order=("fig01", "table1_2", "table4", "fig02", "method_ranks", "table5_change"),
    cover="fig01",
    main=(
        "QUANT and RQUANT are best.",
        "DIST is worst.",
        "Power is the best form of PTF.",
        "Raw ERA5 is worst",
    ),
)
