"""The economy, and the government that learns about it."""
