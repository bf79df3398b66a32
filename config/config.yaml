# `snakemake --config data=examples` overrides this.
# sample: synthetic, offline. examples: small real data sets from elsewhere. public: the papers' own
# models, downloaded.
data: sample
