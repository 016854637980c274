"""What the shocks did and may do: smoothing, decompositions, variance shares and forecasts.

See docs/explanation/decompositions.md. Nothing here depends on the scheme of expectations.
"""
