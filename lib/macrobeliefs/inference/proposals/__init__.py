"""Mixtures of t distributions, fitted to a posterior, from which samplers draw."""
