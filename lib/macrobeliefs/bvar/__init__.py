"""The Bayesian VAR of Sims and Zha (1998), as a benchmark."""
