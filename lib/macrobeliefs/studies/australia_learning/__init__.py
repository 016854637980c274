"""Jääskelä and McKibbin (2010): learning in a small open economy."""
