"""One variant, from its data to its result files, without Snakemake."""
