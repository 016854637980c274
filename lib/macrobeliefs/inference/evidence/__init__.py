"""Estimators of the marginal data density."""
