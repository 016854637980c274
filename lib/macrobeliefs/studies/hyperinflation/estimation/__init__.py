"""The likelihoods of the model and its rivals, and the search for their maxima."""
