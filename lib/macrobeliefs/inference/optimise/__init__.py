"""Searches for the modes of a posterior and for the maximum of a likelihood."""
