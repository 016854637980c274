"""How often an estimate of the marginal data density is right, over many seeds."""
