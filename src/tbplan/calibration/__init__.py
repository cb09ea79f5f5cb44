"""Priors, likelihoods, samplers and diagnostics for a batched function of parameters."""
