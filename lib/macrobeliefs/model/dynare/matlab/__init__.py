"""Work out what MATLAB code would assign, without running any of it."""
