"""Where series come from: the user's folder, the shipped snapshot, and the agencies."""
