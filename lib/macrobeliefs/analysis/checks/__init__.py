"""Whether to believe an estimate: identification, priors, fit and forecast accuracy."""
