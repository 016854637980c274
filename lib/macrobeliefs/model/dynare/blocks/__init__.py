"""The statements of Dynare's own language, one kind to a module."""
