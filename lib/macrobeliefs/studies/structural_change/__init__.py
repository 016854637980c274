"""Kulish and Pagan: an announced disinflation, and a slowdown that goes unnoticed."""
