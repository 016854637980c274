"""MATLAB's and Octave's data: saved variables, and scripts of assignments, which are never run."""

from macrobeliefs.data.readers.matlab.mat_files import read_mat

__all__ = ["read_mat"]
