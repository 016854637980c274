# Any key can also be set on the command line: snakemake --cores 2 --config effort=draft
effort: standard  # draft, standard or paper
seed: 1
studies:
  - us_zlb_nkpc
  - us_zlb_smets_wouters
  - uk_switching
  - australia_learning
  - structural_change
  - us_inflation
  - hyperinflation

data: real        # or simulated, from each study's model
data_dir: null    # a folder of your own data files; MACROBELIEFS_DATA does the same
vintage: null     # YYYY-MM-DD or latest, to download in place of the shipped US snapshot
results: results
settings: {}      # of search and chains, laid over every study's: see docs/explanation/inference.md
