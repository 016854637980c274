"""Read Dynare's model files."""
