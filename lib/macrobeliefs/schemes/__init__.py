"""Schemes of expectations."""
