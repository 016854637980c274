format: 1
title: Expectations that switch in the United Kingdom
paper: Borge, Bårdsen and Maih (2020), Expectations switching in a DSGE model of the UK

series:
  IHXW: {source: ons, dataset: economy/grossdomesticproductgdp/timeseries/ihxw/ukea}
  IKBH: {source: ons, dataset: economy/nationalaccounts/balanceofpayments/timeseries/ikbh/ukea}
  IKBI: {source: ons, dataset: economy/nationalaccounts/balanceofpayments/timeseries/ikbi/ukea}
  IKBK: {source: ons, dataset: economy/grossdomesticproductgdp/timeseries/ikbk/ukea}
  IKBL: {source: ons, dataset: economy/grossdomesticproductgdp/timeseries/ikbl/ukea}
  D7BT: {source: ons, dataset: economy/inflationandpriceindices/timeseries/d7bt/mm23}

code: uk_switching
model: justiniano_preston
sample: {start: 1997Q2, end: 2016Q4}
observables:
  y_obs: demean(100 * diff(log(IHXW)))
  pi_obs: demean(100 * diff(log(last(adjust(D7BT)))))
  q_obs: demean(100 * diff(log(last(CPIAUCSL / (EXUSUK * adjust(D7BT))))))
  tot_obs: demean(100 * diff(log((IKBI / IKBL) / (IKBH / IKBK))))
  r_obs: demean(mean(IR3TIB01GBM156N) / 4)
  y_star_obs: demean(100 * diff(log(GDPC1 / POPTHM)))
  pi_star_obs: demean(100 * diff(log(last(CPIAUCSL))))
  r_star_obs: demean(mean(FEDFUNDS) / 4)
symbols:
  {mu_1: '\mu_1', mu_2: '\mu_2', mu_3: '\mu_3', mu_4: '\mu_4', mu_5: '\mu_5',
   rho_r2: '\rho_{r2}', p12: 'p_{12}', p21: 'p_{21}'}

settings:
  draft:
    search: {starts: 0, hops: 0}
    proposal: {particles: 300, rounds: 2}
    chains: {draws: 600, burn_in: 100}
    mdd_draws: 600
    forecast_draws: 100
    band_draws: 100
  standard:
    search: {starts: 4, hops: 4}
    proposal: {particles: 1000}
    # The replicates are compared at an eighth of the cap. After that their chains share one
    # proposal, and converge sooner together than each pair would alone.
    chains: {draws: 3000, burn_in: 300, cap: 48000}
    mdd_draws: 4000
    forecast_draws: 500
  paper:
    chains: {count: 2, draws: 200000, burn_in: 10000, thin: 20}

simulate: switching
variants:
  rational:
    label: Rational
    forecasts: &after_the_referendum {start: 2017Q1, end: 2019Q1}
  adaptive:
    label: Adaptive
    expectations: adaptive
    adaptive: &gains
      gains: {c: mu_1, pi: mu_2, pi_H: mu_3, pi_F: mu_4, q: mu_5}
    priors: &gain_priors
      mu_1: &gain {shape: beta, mean: 0.5, sd: 0.2}
      mu_2: *gain
      mu_3: *gain
      mu_4: *gain
      mu_5: *gain
    explosive: true  # its largest root is a little above one
    initial_variance: 10
    forecasts: *after_the_referendum
  # Few optimiser runs from the prior reach the switching model's best mode. This first search
  # starts from the rational estimates, with the adaptive regime's parameters fitted to them.
  switching_search:
    <<: &switching
      adaptive: *gains
      regimes:
        rational: {to: {adaptive: p12}}
        adaptive: {to: {rational: p21}, expectations: adaptive, parameters: {rho_r: rho_r2}}
      filter: premixed
      priors:
        <<: *gain_priors
        rho_r2: {shape: beta, mean: 0.5, sd: 0.25}
        p12: {shape: uniform, low: 0, high: 1, start: 0.02}  # about one spell in the sample
        p21: {shape: uniform, low: 0, high: 1, start: 0.5}
    label: Switching, first search
    method: mode
    start_from: rational
    likelihood: screened
    settings:
      standard: {replicates: 1, search: {starts: 0, hops: 0}}
  switching:
    <<: *switching
    label: Switching
    start_from: switching_search
    forecasts: *after_the_referendum
  switching_2019:
    like: switching
    start_from: switching
    settings:
      standard:
        search: {starts: 1, hops: 0}  # after a run from each mode of `switching`
        # Two chains, as in the paper. They seldom visit the mode with a high mu_2, and so may be long.
        chains: {count: 2, cap: 160000}
    label: Switching, to 2019
    sample: {start: 1997Q2, end: 2019Q1}
    forecasts: null
  bvar: {label: BVAR, method: bvar, forecasts: *after_the_referendum}

  # Growth rates as differences of the model's variables, as its theory implies.
  rational_differenced:
    {like: rational, label: 'Rational, differenced', calibrate: {differenced: 1}, forecasts: null}
  adaptive_differenced:
    {like: adaptive, label: 'Adaptive, differenced', calibrate: {differenced: 1}, forecasts: null}
  switching_differenced:
    like: switching
    label: Switching, differenced
    start_from: switching
    calibrate: {differenced: 1}
    filter: kim  # here the premixed filter is erratic, and far from the exact likelihood
    forecasts: null
    settings:
      standard:
        search: {starts: 1, hops: 2}
        proposal: {particles: 600, rounds: 3}
        chains: {count: 2, cap: 64000}

  # Readings that the paper leaves open. Each gets a mode, found from its main variant's.
  rational_var2:
    <<: &reading
      method: mode
      forecasts: null
      settings:
        standard: {replicates: 1, search: {starts: 0, hops: 1}}
    like: rational
    start_from: rational
    priors: &full_var
      {a12: &near_zero {shape: normal, mean: 0, sd: 0.1}, a13: *near_zero, a21: *near_zero,
       a23: *near_zero, a31: *near_zero, a32: *near_zero, b11: *near_zero, b12: *near_zero,
       b13: *near_zero, b21: *near_zero, b22: *near_zero, b23: *near_zero, b31: *near_zero,
       b32: *near_zero, b33: *near_zero}
  adaptive_var2: {<<: *reading, like: adaptive, start_from: adaptive, priors: *full_var}
  switching_var2: {<<: *reading, like: switching, start_from: switching, priors: *full_var}
  rational_type_1:
    <<: *reading
    like: rational
    start_from: rational
    priors: &type_1
      {e_y_star: &deviation {shape: inv_gamma1, mean: 0.5, sd: .inf}, e_pi_star: *deviation,
       e_r_star: *deviation, e_a: *deviation, e_g: *deviation, e_m: *deviation, e_rp: *deviation,
       e_cp: *deviation}
  adaptive_type_1: {<<: *reading, like: adaptive, start_from: adaptive, priors: *type_1}
  switching_type_1: {<<: *reading, like: switching, start_from: switching, priors: *type_1}
  rational_scaled: {<<: *reading, like: rational, start_from: rational, calibrate: {scaled_rule: 1}}
  adaptive_scaled: {<<: *reading, like: adaptive, start_from: adaptive, calibrate: {scaled_rule: 1}}
  switching_scaled: {<<: *reading, like: switching, start_from: switching, calibrate: {scaled_rule: 1}}
  rational_start_1: {<<: *reading, like: rational, start_from: rational, initial_variance: 1}
  adaptive_start_1: {<<: *reading, like: adaptive, start_from: adaptive, initial_variance: 1}
  switching_start_1: {<<: *reading, like: switching, start_from: switching, initial_variance: 1}
  rational_start_10: {<<: *reading, like: rational, start_from: rational, initial_variance: 10}
  switching_start_10: {<<: *reading, like: switching, start_from: switching, initial_variance: 10}
  switching_kim: {<<: *reading, like: switching, start_from: switching, filter: kim}

  illustration_rational:
    {label: Rational, method: own, model: three_equations, observables: null}
  illustration_adaptive:
    {like: illustration_rational, label: Adaptive, expectations: adaptive, adaptive: {gain: 0.5},
     explosive: true, initial_variance: 0}

tables:
  table_1:
    kind: estimates
    title: Structural parameters, 1997Q2–2016Q4
    variant: switching
    parameters: &structural
      [alpha, sigma, nu, theta_H, theta_F, eta, h_c, delta_H, delta_F, rho_r, rho_r2, phi_pi, phi_y,
       phi_e, mu_1, mu_2, mu_3, mu_4, mu_5]
  table_2:
    kind: estimates
    title: Shocks and transition probabilities, 1997Q2–2016Q4
    variant: switching
    parameters: &shocks
      [rho_a, rho_g, rho_rp, rho_cp, a11, a22, a33, e_y_star, e_pi_star, e_r_star, e_a, e_g, e_m,
       e_rp, e_cp, p12, p21]
  table_3:
    kind: marginal_densities
    title: Log marginal data densities
    variants: [adaptive, rational, switching]
  table_4:
    {kind: estimates, title: 'Structural parameters, 1997Q2–2019Q1', variant: switching_2019,
     parameters: *structural}
  table_5:
    {kind: estimates, title: 'Shocks and transition probabilities, 1997Q2–2019Q1',
     variant: switching_2019, parameters: *shocks}
  mappings:
    kind: posterior_means
    title: The paper's mapping of data to model, and the one that theory implies
    variants: [rational, adaptive, switching,
               rational_differenced, adaptive_differenced, switching_differenced]
  readings:
    kind: sensitivity
    title: How much each open reading moves the log marginal data density
    columns: [rational, adaptive, switching]
    rows:
      As adopted: [rational, adaptive, switching]
      Full foreign VAR(2): [rational_var2, adaptive_var2, switching_var2]
      Inverse gamma of type 1: [rational_type_1, adaptive_type_1, switching_type_1]
      Rule scaled by 1 − ρ: [rational_scaled, adaptive_scaled, switching_scaled]
      Filter starts with variance 1: [rational_start_1, adaptive_start_1, switching_start_1]
      Filter starts with variance 10: [rational_start_10, adaptive, switching_start_10]
      Kim's filter: [null, null, switching_kim]
  swings:
    kind: synthetic_swings
    title: 'Synthetic data: fit and regimes with swings added to the terms of trade'
    pattern: [1, -1, 1, -1, 0.5]
    sizes: [2, 4, 6, 8]
    start: 1997Q2
    control: 2003Q2
  swings_estimates:
    kind: estimates_with_swings
    title: 'Synthetic data: estimates with swings added to the terms of trade'
    parameters: [mu_1, mu_2, mu_3, mu_4, mu_5, rho_r2, p12, p21, alpha, sigma, e_cp]
  modes: {kind: modes, title: Modes of the switching model, variant: switching}
  forecast_accuracy:
    kind: forecast_accuracy
    title: Accuracy of one-step forecasts
    variants: [rational, adaptive, switching, bvar]
  benchmark:
    kind: marginal_densities
    title: The models against a Bayesian VAR
    variants: [rational, switching, bvar]

figures:
  figure_1:
    kind: illustration
    title: The output gap in a simulated three-equation model
    variants: [illustration_rational, illustration_adaptive]
    variables: [y]
  figure_2: {kind: two_countries, title: The observables, variant: switching_2019, forecasts_from: 2017Q1}
  figure_3: {kind: regimes, title: Data and the adaptive regime, variant: switching, regime: adaptive}
  figure_4:
    kind: predictions
    title: One-step predictions of the filter
    variants: [rational, adaptive, switching]
  figure_5:
    kind: scenario
    title: Responses to a negative monetary policy shock
    variant: switching
    shocks: {e_m: -1}
    variables: &responding [y, c, pi, r, pi_H, pi_F, q, tot]
  figure_6:
    kind: scenario
    title: Responses to a negative technology shock
    variant: switching
    shocks: {e_a: -1}
    variables: *responding
  figure_7:
    kind: scenario
    title: Responses to negative technology, preference and foreign shocks together
    variant: switching
    shocks: {e_a: -1, e_g: -1, e_y_star: -1, e_pi_star: -1, e_r_star: -1}
    variables: *responding
  figure_8:
    kind: forecasts
    title: Recursive one-step forecasts of the switching model
    variants: [switching]
    variables: &domestic [y_obs, pi_obs, r_obs, q_obs, tot_obs]
  figure_9:
    {kind: outlook, title: Dynamic forecasts under each regime, variant: switching_2019,
     variables: *domestic}
  figure_10: {kind: priors_and_posteriors, title: 'Priors and posteriors, to 2016', variant: switching}
  figure_11: {kind: traces, title: 'Traces, to 2016', variant: switching}
  figure_12: {kind: recursive_means, title: 'Recursive means, to 2016', variant: switching}
  figure_13: {kind: gelman_rubin, title: 'Gelman–Rubin plots, to 2016', variant: switching}
  figure_14:
    {kind: regimes, title: 'Data and the adaptive regime, to 2019', variant: switching_2019,
     regime: adaptive}
  figure_15: {kind: priors_and_posteriors, title: 'Priors and posteriors, to 2019', variant: switching_2019}
  figure_16: {kind: traces, title: 'Traces, to 2019', variant: switching_2019}
  figure_17: {kind: recursive_means, title: 'Recursive means, to 2019', variant: switching_2019}
  figure_18: {kind: gelman_rubin, title: 'Gelman–Rubin plots, to 2019', variant: switching_2019}
  forecasts:
    kind: forecasts
    title: Recursive one-step forecasts of all three models
    variants: [rational, adaptive, switching]
    variables: *domestic
  adaptive_probability:
    kind: adaptive_probability
    title: The probability of the adaptive regime
    variants: [switching, switching_2019]
  swings:
    kind: regimes_with_swings
    title: 'Synthetic data: swings in the terms of trade, and the lead of switching over rational'
