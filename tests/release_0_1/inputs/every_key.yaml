# Every key of a study file in 0.1.0, but those of the papers' own code. It is planned, never run.
format: 1
title: Every key
paper: No paper
simulate: rational
model: small
series:
  inflation: {source: user, file: small.csv, code: pi_obs, aliases: [prices]}
  x_obs: {source: user, file: small.csv}
  from_fred: {source: fred, code: GDPC1, aliases: output}
  from_ons: {source: ons, dataset: economy/inflationandpriceindices/timeseries/d7bt/mm23}
  from_rba: {source: rba, dataset: g1}
  from_bis: {source: bis, dataset: WS_LONG_CPI}
  from_dbnomics: {source: dbnomics, dataset: IMF/IFS}
observables: {pi_obs: inflation, x_obs: demean(x_obs)}
sample: {start: 2002Q1, end: 2018Q4}
presample: 4
forecasts: {start: 2019Q1, end: 2019Q2}
symbols: {gain: '\gamma'}
settings:
  draft:
    search: {optimiser: cma, starts: 1, hops: 1, steps: 9, curvature: scores, generations: 9}
    proposal: {particles: 100, stages: 2, rounds: 2}
    chains:
      {sampler: random_walk, count: 2, apart: true, draws: 100, burn_in: 10, thin: 2, target_ess: 0,
       cap: 1000}
    mdd_draws: 100
    forecast_draws: 100
    band_draws: 10
  standard: {search: {optimiser: annealing, curvature: hessian}, chains: {sampler: emcee}}
  paper: {search: {optimiser: bfgs}, chains: {sampler: mixture}}

variants:
  rational: {label: Rational, method: bayesian, expectations: rational}
  bare:
  priors:
    method: mode
    forecasts: null
    calibrate: {kappa: 0.3}
    priors:
      mu: {shape: normal, mean: 0.5, sd: 1, lower: -3, upper: 3, start: 0.4}
      beta: {shape: beta, mean: 0.5, sd: 0.1, low: 0.1, high: 0.9}
      iota: {shape: gamma, mean: 0.2, sd: 0.05, low: 0.01}
      rho: {shape: uniform, low: 0, high: 1}
      e_pi: {shape: inv_gamma1, mean: 0.5, sd: .inf}
      e_x: {shape: inv_gamma2, mean: 0.5, sd: 1}
  by_mode:
    like: priors
    priors: {e_pi: {shape: inv_gamma, mode: 0.4, freedom: 4}}
  beforehand:
    like: priors
    calibrate: {rho: 0.6, e_x: 0.6}
    exogenous_var: {observables: [x_obs], coefficients: [[rho]], shocks: [e_x]}
  adaptive:
    expectations: adaptive
    adaptive: {gains: {pi: 0.4}, gain: 0.5, rational: []}
    explosive: true
    initial_variance: 1
  rules:
    expectations: rules
    rules:
      forecasts: {pi: pi(+1) + 0.2 * (pi(+1) - two_ahead(-1))}
      variables: {two_ahead: pi(+2)}
  regimes:
    adaptive: {gain: 0.5}
    filter: premixed
    regimes:
      calm: {to: {crisis: 0.1}, expectations: rational}
      crisis:
        {to: {calm: 0.2}, expectations: adaptive, parameters: {e_pi: 0.8}, intercepts: {pi_obs: 1}}
  kim: {like: regimes, filter: kim}
  learning:
    start_from: rational
    expectations: learning
    learning:
      {rule: var, lags: 2, regressors: [pi], shocks: [x], intercept: true, timing: lagged,
       gain: gain, decreasing: false, gain_from: {2010Q1: 0.01}, initial: estimated,
       initial_sd: 0.1, projection: true, ridge: 1.0e-5}
    priors: {gain: {shape: gamma, mean: 0.035, sd: 0.015}}
  announced:
    forecasts: null
    timeline:
      structures:
        after: {kappa: estimate, rho: {estimate: 0.5}, mu: 1, iota: {value: 0.1}, e_x: {equals: e_pi}}
      reality: {2010Q1: after}
      beliefs: {2009Q1: {2010Q1: after}}
  undated:
    method: own
    forecasts: null
    timeline:
      structures: {after: {kappa: estimate}}
      reality: {unknown: after}
      unknown: {start: 2009Q1, end: 2010Q4}
    options:
      maximum_likelihood: {bootstrap: 2, test: {draft: 2, standard: 9, paper: 19}}
  drawn:
    method: own
    sample: null
    observables: null
    forecasts: null
    presample: 0
    timeline:
      structures: {after: {kappa: {estimate: 0.6}}}
      reality: {30: after}
      beliefs: {34: after}
    options:
      maximum_likelihood: {periods: 60, bootstrap: 2}
  bvar:
    method: bvar
    bvar:
      lags: 2
      overall: 1
      lagged: 0.5
      constant: 0.1
      decay: 1
      sum_of_coefficients: 1
      initial_observation: 1
      contemporaneous: free
      draws: 100
      restrictions:
        x_obs: [pi_obs, constant, pi_obs(lags)]
        pi_obs: [{x_obs(-1): 1, x_obs(-2): 1}]

tables:
  table_1: {kind: model_probabilities, title: T, variants: [rational, bvar]}
  warnings: {kind: warnings, title: T, variants: [rational]}
  estimates: {kind: estimates, title: T, variant: rational, parameters: [kappa]}
  modes: {kind: modes, title: T, variant: rational, most: 2}
  means: {kind: posterior_means, title: T, variants: [rational, adaptive], parameters: [kappa]}
  densities: {kind: marginal_densities, title: T, variants: [rational]}
  sensitivity: {kind: sensitivity, title: T, columns: [a, b], rows: {first: [rational, null]}}
  accuracy: {kind: forecast_accuracy, title: T, variants: [rational, bvar]}
  convergence: {kind: convergence, title: T, variants: [rational]}
  likelihood: {kind: likelihood_estimates, title: T, variant: undated}
  no_change: {kind: tests_of_no_change, title: T, variants: [undated]}

figures:
  figure_c1: {kind: evidence, title: F, variants: [rational, bvar]}
  data: {kind: data, title: F, variant: rational, unit: Value}
  priors: {kind: priors_and_posteriors, title: F, variant: rational, parameters: [kappa]}
  traces: {kind: traces, title: F, variant: rational, parameters: [kappa]}
  means: {kind: recursive_means, title: F, variant: rational, parameters: [kappa]}
  gelman_rubin: {kind: gelman_rubin, title: F, variant: rational, parameters: [kappa]}
  responses:
    {kind: impulse_responses, title: F, variants: [rational], variables: [pi], shocks: [e_x],
     horizon: 8, bands: false}
  forecasts:
    {kind: forecasts, title: F, variants: [rational], variables: [pi_obs], unit: Value, bands: true}
  predictions:
    {kind: predictions, title: F, variants: [rational], variables: [pi_obs], since: 2010Q1}
  regimes:
    {kind: regimes, title: F, variant: regimes, regime: crisis, variables: [pi_obs], unit: Value}
  outlook: {kind: outlook, title: F, variant: regimes, variables: [pi_obs], horizon: 4}
  beliefs: {kind: beliefs, title: F, variant: learning, regime: null, variable: pi_obs}
  timing: {kind: timing, title: F, variants: [drawn], beliefs: true}
  sample: {kind: artificial_sample, title: F, variant: drawn, scale: 4, unit: Value}
  estimators:
    {kind: estimator_distributions, title: F, variant: drawn, parameters: [kappa], scale: 1,
     unit: Value}
  dates: {kind: break_dates, title: F, variant: undated}
