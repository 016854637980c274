"""Formats of files, each read into rows of cells."""
