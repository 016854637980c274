"""The text of a model and of the files that it reads: places, limits, tokens and syntax."""
