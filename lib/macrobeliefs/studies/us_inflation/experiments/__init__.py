"""What follows from the posterior: beliefs, forecasts, simulations and equilibria."""
