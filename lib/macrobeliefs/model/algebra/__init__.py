"""Expressions as data: their operations, derivatives and roots."""
