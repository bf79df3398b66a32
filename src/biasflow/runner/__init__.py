"""The watch over a run. No other folder, and no rule, uses Snakemake's private names."""
