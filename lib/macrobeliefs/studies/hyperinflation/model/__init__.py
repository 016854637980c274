"""The economy at given parameters, and its equilibria."""
