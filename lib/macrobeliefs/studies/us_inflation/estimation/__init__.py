"""The posterior of the learning model: its modes, its draws and its marginal data density."""
