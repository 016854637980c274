"""Özden and Wouters (2019): learning at the zero lower bound."""
