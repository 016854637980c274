format: 1
title: A government that learns, and the rise and fall of US inflation
paper: Zha (2005), Bayesian Econometrics of Learning Models, Model I
code: us_inflation
method: own

observables:
  inflation: join(100 * diff(log(CPIAUCSL), 12), 100 * diff(log(PCEPI), 12), '1960-01')
  unemployment: UNRATE
sample: {start: 1960-02, end: 2003-12}
presample: 145  # from 1948-01; its last two months are the first lags, and the rest give the first beliefs
symbols:
  {u_star: 'u^*', v_star: 'v^*', theta0: '\theta_0', theta1: '\theta_1', tau1: '\tau_1',
   zeta1: '\zeta_1', zeta2: '\zeta_2', cp11: 'C_{P,11}', cp12: 'C_{P,12}', cv11: 'C_{V,11}',
   cv22: 'C_{V,22}'}

options:
  ranks: {P: 1, V: 3}  # the data do not identify more
  goals: {discount: 0.9936, weight: 1, inflation: 2, unemployment: 1}
  experiments:
    forecasts_from: [1973-01, 1974-01, 1977-01, 1980-01]
    simulations_from: [1960-03, 1973-12, 2003-12]

variants:
  learning:
    label: Learning model
    options: {starts: [printed, neutral]}
  full:
    label: Learning model, full rank
    options:
      ranks: {P: 6, V: 6}
      chains: false
      work: {standard: {searches: 2, generations: 2000}}
  bvar:
    label: BVAR(13)
    method: bvar
    forecasts: {start: 1994-01, end: 2003-12}
  holdout:
    label: Learning model, to 1993
    options:
      estimate_until: 1993-12
      chains: true
      starts: [neutral]  # the printed values saw the later data
      work: {standard: {sweeps: 120}}

tables:
  estimates: {kind: intervals, title: Estimates of the true Phillips curve and of the shocks}
  belief_covariances: {kind: belief_covariances, title: Estimates of P and V}
  model_comparison: {kind: model_comparison, title: Schwarz criteria and marginal data densities, full: full}
  fit: {kind: fit, title: Root mean squared errors within the sample}
  out_of_sample: {kind: out_of_sample, title: One-step forecasts after 1993, variants: [holdout, bvar]}
  searches: {kind: searches, title: Where each search ended, variants: [learning, full, holdout]}
  equilibria: {kind: equilibria, title: Mean inflation in each equilibrium}
  convergence: {kind: convergence, title: Convergence of the chains}

figures:
  inflation: {kind: one_step, title: "Inflation: one-step forecasts and their errors", series: inflation}
  unemployment: {kind: one_step, title: "Unemployment: one-step forecasts and their errors", series: unemployment}
  random_walk: {kind: random_walk, title: "Inflation: the errors of a random walk"}
  inflation_bands: {kind: one_step_bands, title: "Inflation: one-step forecasts with 90% bands"}
  sacrifice_ratios: {kind: sacrifice_ratios, title: Perceived sacrifice ratios, opening: true}
  belief_ellipses:
    kind: belief_ellipses
    title: The government's beliefs, with 68% and 90% ellipses
    months: [1960-03, 1973-12, 1980-01, 2003-12]
  unrestricted_fit: {kind: unrestricted_fit, title: The fit without the cross-equation restrictions}
  two_year_forecasts: {kind: two_years, title: Forecasts of inflation two years ahead}
  step_on_the_gas:
    kind: step_on_the_gas
    title: The step-on-the-gas parameters
    eras:
      First run-up: {start: 1966-01, end: 1970-02}
      Second run-up: {start: 1973-01, end: 1974-12}
      Third run-up: {start: 1977-01, end: 1980-03}
      Greenspan: {start: 1987-08, end: 2003-12}
  dynamic_forecasts: {kind: dynamic_forecasts, title: Dynamic forecasts of inflation}
  escapes: {kind: escapes, title: Escapes when surprises matter more}
  long_simulations: {kind: long_simulations, title: The government's choice in long simulations}
  equilibria: {kind: equilibrium_paths, title: "Ramsey, Nash and learning equilibria"}
  traces:
    kind: traces
    title: Traces of the chains
    variant: learning
    parameters: [v_star, theta0, theta1, tau1, zeta1, zeta2, cp11, cp12, cv11, cv22]
