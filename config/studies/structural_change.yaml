format: 1
title: Announced and unnoticed structural change
paper: Kulish and Pagan, Estimation and Solution of Models with Expectations and Structural Changes
code: structural_change

method: own
simulate: us_policy_rule
settings:
  draft: {search: {starts: 0, hops: 0}}
  standard: {search: {starts: 4, hops: 4}}

variants:
  disinflation:
    label: Announced disinflation
    model: ireland_disinflation
    timeline:
      structures:
        final:
          rho_r: {estimate: 1.0}
          rho_pi: {estimate: 0.8}
          rho_g: {estimate: 0.3}
          pi_bar: {estimate: 0.0125}
      reality: {160: final}
      beliefs:
        140: {160: final}
    options:
      maximum_likelihood: {periods: 200, bootstrap: {draft: 6, standard: 100, paper: 250}, test: 0}
      monte_carlo: {draft: 2, standard: 30, paper: 500}

  slowdown:
    label: Unnoticed slowdown
    model: ireland_slowdown
    timeline:
      structures:
        initial: {g_cb: g_bar, pi_cb: pi_bar}
        temporary:
          g_bar: {estimate: 0.0015}
          pi_cb: {estimate: 0.025}
      reality: {32: temporary, 64: initial}
      beliefs: {}
    options:
      maximum_likelihood:
        periods: 160
        bootstrap: {draft: 6, standard: 100, paper: 250}
        test: {draft: 0, standard: 39, paper: 999}
      monte_carlo: {draft: 2, standard: 30, paper: 500}
      size: {draft: 2, standard: 100, paper: 2000}

  us_policy_rule:
    label: US policy rule
    model: nkpc
    sample: {start: 1966Q1, end: 2007Q4}
    observables:
      gap_obs: 100 * log(GDPC1 / GDPPOT)
      pi_obs: 100 * diff(log(GDP / GDPC1))
      r_obs: last(FEDFUNDS) / 4
    # The likelihood alone does not pin down the private sector. It is held at the posterior mode
    # of the study us_zlb_nkpc, rounded, and the output gap has mean zero.
    calibrate: {kappa: 0.0015, tau: 4, rho_y: 0.32, rho_pi: 0.87, iota_y: 0.74, iota_pi: 0.05, y_bar: 0}
    priors:  # which only bound the search
      phi_pi: {shape: uniform, low: 0, high: 5}
      phi_y: {shape: uniform, low: 0, high: 2}
    timeline:
      structures:
        after: {rho_r: estimate, phi_pi: estimate, phi_y: estimate, eta_r: estimate}
      reality: {unknown: after}
      unknown: {start: 1978Q1, end: 1986Q4}
    options:
      maximum_likelihood:
        bootstrap: {draft: 2, standard: 30, paper: 250}
        test: {draft: 2, standard: 19, paper: 999}

tables:
  table_1: {kind: calibration, title: Parameters of the simulated disinflation, variant: disinflation}
  table_2: {kind: likelihood_estimates, title: Estimates from the simulated disinflation, variant: disinflation}
  table_3: {kind: calibration, title: Parameters of the simulated slowdown, variant: slowdown}
  table_4: {kind: likelihood_estimates, title: Estimates from the simulated slowdown, variant: slowdown}
  sampling_spread:
    kind: sampling_spread
    title: How far one simulated sample differs from the next
    variants: [disinflation, slowdown]
  bias:
    kind: bias
    title: Bias from a wrong timeline, in simulated samples
    variants: [disinflation, slowdown]
  us_policy_rule: {kind: likelihood_estimates, title: A break in the US policy rule, variant: us_policy_rule}
  tests_of_no_change:
    kind: tests_of_no_change
    title: Likelihood-ratio tests of no change
    variants: [disinflation, slowdown, us_policy_rule]
  rejection_rates:
    kind: rejection_rates
    title: Size of the test of no change, in simulated samples
    variant: slowdown

figures:
  figure_1:
    kind: named_timing
    title: Timing of structural changes
    variants: [disinflation, slowdown]
    beliefs: false
  figure_2:
    kind: named_timing
    title: Timing of structural changes and beliefs
    variants: [disinflation, slowdown]
    beliefs: true
  figure_3:
    kind: artificial_sample
    title: Simulated data of the announced disinflation
    variant: disinflation
    scale: 400
    unit: Percent a year
  figure_4:
    kind: estimator_distributions
    title: Precision of the response to inflation, before and after the simulated disinflation
    variant: disinflation
    parameters: [rho_pi, rho_pi_final]
  figure_5:
    kind: estimator_distributions
    title: Precision of the inflation target, before and after the simulated disinflation
    variant: disinflation
    parameters: [pi_bar, pi_bar_final]
    scale: 400
    unit: Estimate, percent a year
  figure_6:
    kind: artificial_sample
    title: Simulated data of the unnoticed slowdown
    variant: slowdown
    scale: 400
    unit: Percent a year
  us_break_date: {kind: break_dates, title: The date of the break in the US policy rule, variant: us_policy_rule}
