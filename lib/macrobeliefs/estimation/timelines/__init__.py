"""Variants whose structure changes at dates, and their estimation by maximum likelihood."""
