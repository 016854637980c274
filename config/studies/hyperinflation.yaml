format: 1
title: Hyperinflations in Latin America
paper: Zha (2005), Bayesian Econometrics of Learning Models, Model II
code: hyperinflation
method: own

series:
  cpi_argentina: {source: bis, dataset: WS_LONG_CPI, code: "M:AR:628"}
  cpi_bolivia: {source: dbnomics, dataset: IMF/IFS, code: M.BO.PCPI_IX}
  cpi_brazil: {source: bis, dataset: WS_LONG_CPI, code: "M:BR:628"}
  cpi_chile: {source: bis, dataset: WS_LONG_CPI, code: "M:CL:628"}
  cpi_chile_yoy: {source: bis, dataset: WS_LONG_CPI, code: "M:CL:771"}
  cpi_peru: {source: bis, dataset: WS_LONG_CPI, code: "M:PE:628"}

# Of prices. Inflation starts a month later, and its first month only sets the first belief.
sample: {start: 1957-01, end: 2005-04}
options:
  fixed: {theta: 0.99, delta: 0.01, smallest_sigma: 0.01, largest_sigma: 3}

variants:
  argentina:
    label: Argentina
    observables: {prices: cpi_argentina}
    options: {coarsest_step: 0.013}  # the index moves in steps of 1.2% in 1957
  bolivia:
    label: Bolivia
    observables: {prices: cpi_bolivia}
    sample: {start: 1970-01, end: 2005-04}
  brazil:
    label: Brazil
    observables: {prices: cpi_brazil}
    sample: {start: 1980-01, end: 2005-04}
  chile:
    label: Chile
    observables: {prices: "backcast(cpi_chile, cpi_chile_yoy, 1970)"}  # too few digits before
  peru:
    label: Peru
    observables: {prices: cpi_peru}

tables:
  table_1: {kind: likelihoods, title: Log likelihoods with Schwarz's adjustment}
  seasonality: {kind: seasonality, title: Table 1 with seasonally adjusted prices}
  estimates: {kind: maximum_likelihood, title: Estimates of the hyperinflation model}
  peaks: {kind: peaks, title: The highest modes of its likelihood}
  equilibria: {kind: equilibria, title: Steady states and equilibria at the estimates}
  estimates_ar_2: {kind: maximum_likelihood, title: Estimates of the 2-state AR(2), model: ar_2}
  estimates_ar_2x2: {kind: maximum_likelihood, title: Estimates of the 2×2-state AR(2), model: ar_2x2}

figures:
  adaptive_and_rational: {kind: adaptive_and_rational, title: Adaptive and rational dynamics, variant: peru}
  escape_event: {kind: escape_event, title: The escape event, variant: peru}
  ergodic_probabilities: {kind: ergodic, title: Ergodic probabilities of the regimes}
  forecasts: {kind: predictions, title: Inflation and its one-step forecasts}
  regimes: {kind: regimes, title: Probabilities of the four regimes}
  breakdowns: {kind: breakdowns, title: "Beliefs, escapes and breakdowns", opening: true}
  mean_dynamics: {kind: mean_dynamics, title: Mean dynamics and equilibria}
