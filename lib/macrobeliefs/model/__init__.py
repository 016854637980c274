"""Models in Dynare's language: their equations, steady states, coefficients and priors."""
