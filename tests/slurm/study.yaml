# The smallest study with every stage of two replicates. Its chains last long enough to be cancelled.
title: A trial of the cluster
model: nkpc
sample: {start: 1966Q1, end: 2016Q4}
observables:
  gap_obs: 100 * log(GDPC1 / GDPPOT)
  pi_obs: 100 * diff(log(GDP / GDPC1))
  r_obs: last(FEDFUNDS) / 4
settings:
  standard:
    replicates: 2
    search: {starts: 4, hops: 2}
    proposal: {particles: 500, rounds: 3}
    chains: {count: 2, draws: 40000, burn_in: 200, thin: 10, target_ess: 0}
    mdd_draws: 1000
    band_draws: 20
variants:
  rational: {}
tables:
  estimates: {kind: estimates, title: Estimates, variant: rational}
