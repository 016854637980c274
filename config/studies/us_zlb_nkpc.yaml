format: 1
title: The three-equation model of the United States
paper: Özden and Wouters (2019), Restricted Perceptions and Regime Switches

code: us_zlb
model: nkpc
sample: {start: 1966Q1, end: 2016Q4}
forecasts: {start: 2015Q1, end: 2016Q4}
observables:
  gap_obs: 100 * log(GDPC1 / GDPPOT)
  pi_obs: 100 * diff(log(GDP / GDPC1))
  r_obs: last(FEDFUNDS) / 4
symbols:
  {r_zlb: '\bar{r}_2', eta_r_zlb: '\sigma(\eta_{r2})', p_enter: '1-p_{11}', p_leave: '1-p_{22}',
   gain: '\gamma', u_y: u_y, u_pi: 'u_\pi'}

settings:
  draft:
    search: {starts: 60, hops: 6}

simulate: switching
variants:
  rational: {label: Rational}
  switching:
    label: Switching rational
    start_from: rational
    presample: 20
    settings:
      draft:
        search: {starts: 1, hops: 1}
        proposal: {particles: 300, rounds: 2}
        chains: {draws: 1000, burn_in: 200}
        mdd_draws: 1000
        forecast_draws: 100
        band_draws: 100
      standard:
        search: {starts: 2, hops: 4}
        proposal: {particles: 600}
        chains: {draws: 2500, burn_in: 400}
        mdd_draws: 3000
        forecast_draws: 200
        band_draws: 300
    regimes:
      normal: {to: {bound: p_enter}}
      bound:
        to: {normal: p_leave}
        parameters: {rho_r: 0, phi_pi: 0, phi_y: 0, eta_r: eta_r_zlb}
        intercepts: {r_obs: r_zlb}
    priors:
      r_zlb: {shape: normal, mean: 0.1, sd: 0.25, start: 0.05}
      eta_r_zlb: {shape: uniform, low: 0.005, high: 0.05}
      p_enter: {shape: beta, mean: 0.1, sd: 0.05}
      p_leave: {shape: beta, mean: 0.3, sd: 0.1}
  ar:
    like: switching
    label: AR(1) learning
    initial_variance: 1
    expectations: learning
    # The paper's projection facility never binds in this model, so it is off: see docs/studies/us_zlb.md.
    learning: {rule: ar, gain: gain, ridge: 1.0e-4, projection: false}
    priors:
      gain: {shape: gamma, mean: 0.035, sd: 0.015}
  var:
    like: ar
    label: VAR(1) learning
    learning: {rule: var, regressors: [y, pi, r]}
  msv:
    like: ar
    label: MSV learning
    learning: {rule: msv}
  bvar: {label: BVAR, method: bvar}

  # Modes alone: the other ways of starting beliefs, and the rational model with the presample.
  ar_training:
    <<: &mode_only
      method: mode
      forecasts: null
      settings:
        draft: {search: {starts: 0, hops: 0, steps: 30}}
        standard: {replicates: 1, search: {starts: 1, hops: 1}}
    like: ar
    learning: {initial: training}
  var_training: {<<: *mode_only, like: var, learning: {initial: training}}
  msv_training: {<<: *mode_only, like: msv, learning: {initial: training}}
  ar_estimated: {<<: *mode_only, like: ar, learning: {initial: estimated}}
  var_estimated: {<<: *mode_only, like: var, learning: {initial: estimated}}
  msv_estimated: {<<: *mode_only, like: msv, learning: {initial: estimated}}
  ar_first_pass: {<<: *mode_only, like: ar, learning: {initial: first_pass}}
  var_first_pass: {<<: *mode_only, like: var, learning: {initial: first_pass}}
  msv_first_pass: {<<: *mode_only, like: msv, learning: {initial: first_pass}}
  rational_presample: {<<: *mode_only, start_from: rational, presample: 20}

  # Calibrated economies, for the simulations of sections 2 and 3.
  fisher_a:
    label: γ = 1/t, p = 0.975
    <<: &calibrated {method: own, observables: null, forecasts: null, expectations: learning}
    model: fisher
    regimes:
      first: {to: {second: p12}}
      second: {to: {first: p21}, parameters: {alpha: alpha_2}}
    learning: {rule: msv, gain: gain, timing: lagged, intercept: false, decreasing: true}
    calibrate: {gain: 0.05, p12: 0.025, p21: 0.025, alpha_2: 2}
  fisher_b:
    {like: fisher_a, label: 'γ = 0.001, p = 0.975', learning: {decreasing: false},
     calibrate: {gain: 0.001}}
  fisher_c:
    {like: fisher_b, label: 'γ = 0.01, p = 0.99', calibrate: {gain: 0.01, p12: 0.01, p21: 0.01}}
  fisher_d: {like: fisher_c, label: 'γ = 0.01, p = 0.999', calibrate: {p12: 0.001, p21: 0.001}}
  fisher_unstable_a:
    like: fisher_a
    label: γ = 1/t, one regime E-unstable
    calibrate: {alpha: 2, alpha_2: 1.15, p12: 0.01, p21: 0.1}
  fisher_unstable_b:
    {like: fisher_unstable_a, label: 'γ = 0.01, one regime E-unstable',
     learning: {decreasing: false}, calibrate: {gain: 0.01}}
  no_lags:
    label: Three equations without lags
    <<: *calibrated
    regimes:
      normal: {to: {bound: 0.01}}
      bound:
        to: {normal: 0.05}
        parameters: {rho_r: 0, phi_pi: 0, phi_y: 0, eta_r: 0.01}
    learning: {rule: msv, gain: 0.01, regressors: []}
    calibrate:
      {phi_y: 0.125, phi_pi: 1.5, kappa: 0.02, tau: 1, rho_y: 0.25, rho_pi: 0.25,
       eta_y: 0.5, eta_pi: 0.25, eta_r: 0.1, iota_y: 0, iota_pi: 0, rho_r: 0,
       y_bar: 0, pi_bar: 0, r_bar: 1}
  exogenous:
    like: no_lags
    label: Exogenous switching
    learning: {regressors: [y, pi, r], timing: lagged}
    calibrate: {iota_y: 0.1, iota_pi: 0.1, rho_r: 0.1}
  endogenous:
    like: exogenous
    label: Endogenous switching
    options:
      trigger: {observable: r_obs, bound: 0, steepness: 1000}

tables:
  table_1: {kind: filter_steps, title: One period of the filter with learning}
  table_2:
    kind: modes_by_variant
    title: Modes and Laplace values
    variants: &five [rational, switching, ar, var, msv]
  ranking: {kind: ranking, title: The published ranking and ours, variants: *five}
  vintage:
    kind: vintage
    title: The gaps to the published Laplace values
    variants: *five
    conventions:
      description: Inflation and the funds rate are dated a quarter later than the output gap.
      keys:
        observables:
          pi_obs: lag(100 * diff(log(GDP / GDPC1)), 1)
          r_obs: lag(last(FEDFUNDS) / 4, 1)
    authors:
      file: us_dataset.mat
      rows: {start: 1955Q2, end: 2016Q4}
      columns: {gap_obs: gap_cbo, pi_obs: pinfobs, r_obs: robs}
  posterior_means: {kind: posterior_means, title: Posterior means, variants: *five}
  marginal_densities: {kind: marginal_densities, title: Log marginal data densities}
  modes: {kind: modes, title: Modes of the rational model, variant: rational}
  regimes:
    {kind: regime_spells, title: The lower bound in each variant, variants: [switching, ar, var, msv]}
  initial_beliefs:
    kind: sensitivity
    title: Fit under the four ways of starting beliefs
    columns: [AR(1), VAR(1), MSV]
    rows:
      From the rational estimate: [ar, var, msv]
      Training sample: [ar_training, var_training, msv_training]
      Estimated: [ar_estimated, var_estimated, msv_estimated]
      First pass of the filter: [ar_first_pass, var_first_pass, msv_first_pass]
  presample:
    kind: sensitivity
    title: What conditioning on a presample is worth to the rational model
    columns: [rational]
    rows: {Stationary start in 1966: [rational], Given 1961–65: [rational_presample]}
  e_stability:
    kind: e_stability
    title: E-stability of regimes and of the long run
    variants: [fisher_a, fisher_unstable_a, no_lags, exogenous]
  forecast_accuracy: {kind: forecast_accuracy, title: Accuracy of one-step forecasts}

figures:
  figure_1:
    kind: simulated_beliefs
    title: Learning in the Fisher model when both regimes are E-stable
    variants: [fisher_a, fisher_b, fisher_c, fisher_d]
    entries: &fisher_beliefs [pi.r, pi.pi(-1)]
    periods: 20000
  figure_2:
    kind: simulated_beliefs
    title: Learning in the Fisher model when one regime is E-unstable
    variants: [fisher_unstable_a, fisher_unstable_b]
    entries: *fisher_beliefs
    periods: 20000
  figure_3:
    kind: belief_distributions
    title: Beliefs in the three-equation model with two regimes
    variant: exogenous
    periods: 5000
    runs: 500
  figure_4:
    kind: simulated_beliefs
    title: Beliefs under exogenous and endogenous switching
    variants: [exogenous, endogenous]
    entries: [y.1, pi.1, y.r(-1), r.r(-1), y.y(-1), pi.pi(-1), y.u_y, pi.u_pi]
    periods: 5000
    burn_in: 4000
  figure_5: {kind: filter_diagram, title: One period of the filter with two regimes}
  figure_6:
    {kind: beliefs, title: Regimes and beliefs under AR(1) learning, variant: ar, regime: bound,
     variable: r_obs}
  figure_7:
    kind: responses_over_time
    title: Responses of the output gap at each date's beliefs
    variants: [ar, var, msv]
    benchmark: switching
    variables: [y]
    shocks: [eta_y, eta_pi]
    per_unit: true
  data: {kind: data, title: The observables, variant: rational}
  priors_and_posteriors:
    {kind: priors_and_posteriors, title: Priors and posteriors of the rational model, variant: rational}
  traces: {kind: traces, title: Traces of the rational model, variant: rational}
  impulse_responses:
    {kind: impulse_responses, title: Impulse responses of the rational model, variants: [rational]}
  forecasts: {kind: forecasts, title: Recursive one-step forecasts, variants: [rational, switching, ar]}
