"""The Python interface, which `macrobeliefs` itself exports. See docs/reference/api.md."""
