"""Borge, Bårdsen and Maih (2020): expectations that switch in the United Kingdom."""
