"""One model under every scheme of expectations: what the command `compare` does."""
