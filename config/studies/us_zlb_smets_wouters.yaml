format: 1
title: The Smets–Wouters model of the United States
paper: Özden and Wouters (2019), Restricted Perceptions and Regime Switches

code: us_zlb
model: smets_wouters_learning
sample: {start: 1966Q1, end: 2016Q4}
forecasts: {start: 2015Q1, end: 2016Q4}
observables:
  output_growth: 100 * diff(log(GDPC1 / CNP16OV))
  consumption_growth: 100 * diff(log(PCEC / (GDP / GDPC1) / CNP16OV))
  investment_growth: 100 * diff(log(FPI / (GDP / GDPC1) / CNP16OV))
  wage_growth: 100 * diff(log(COMPNFB / (GDP / GDPC1)))
  hours: demean(100 * log(PRS85006023 * CE16OV / CNP16OV))
  inflation: 100 * diff(log(GDP / GDPC1))
  interest_rate: FEDFUNDS / 4
symbols:
  {r_zlb: '\bar{r}_2', eta_r_zlb: '\sigma(\eta_{r2})', p_enter: '1-p_{11}', p_leave: '1-p_{22}',
   gain: '\gamma'}

simulate: rational
variants:
  rational:
    label: Rational
    settings:
      standard:
        search: {most_evaluations: 60000}
  # The paper's first beliefs come from its rational estimate, which is a local mode. This is that
  # mode on our data: one optimiser run from the model file's initial values.
  rational_local:
    label: Rational, at the paper's mode
    method: mode
    forecasts: null
    settings:
      draft: &one_run {replicates: 1, search: {starts: 0, hops: 0}}
      standard: *one_run
      paper: *one_run
  switching:
    label: Switching rational
    start_from: rational
    presample: 4
    settings:  # an evaluation costs ten to thirty times the rational model's
      draft: &short
        search: {starts: 0, hops: 0, steps: 20, curvature: scores}
        proposal: {particles: 100, rounds: 1}
        chains: {draws: 300, burn_in: 50}
        mdd_draws: 200
        forecast_draws: 100
        band_draws: 50
      standard: &enough
        search: {starts: 1, hops: 1}
        proposal: {particles: 800}
        chains: {draws: 4000, burn_in: 500}
        mdd_draws: 4000
        forecast_draws: 200
        band_draws: 300
    regimes: &regimes
      normal: {to: {bound: p_enter}}
      bound:
        to: {normal: p_leave}
        parameters: {rho: 0, r_pi: 0, r_y: 0, r_dy: 0, rho_r: 0, eta_r: eta_r_zlb, at_bound: 1}
    priors: &regime_priors
      r_zlb: {shape: normal, mean: 0.05, sd: 0.25}
      eta_r_zlb: {shape: gamma, mean: 0.03, sd: 0.01}
      p_enter: {shape: beta, mean: 0.1, sd: 0.05, start: 0.02}
      p_leave: {shape: beta, mean: 0.3, sd: 0.1, start: 0.6}
  ar:
    label: AR(1) learning
    start_from: rational_local
    presample: 4
    initial_variance: 1
    settings:
      draft: *short
      standard:
        <<: *enough
        search:
          starts: 1
          hops: 1
          # Under learning, a lower trend with more persistent productivity fits nearly as well.
          also_from: &trends
            - {gamma_bar: 0.44, rho_a: 0.96, gain: 0.03}
            - {gamma_bar: 0.37, rho_a: 0.995}
            - {gamma_bar: 0.37, rho_a: 0.995, gain: 0.01}
        chains: {draws: 4000, burn_in: 500, cap: 96000}
      paper:
        search: {also_from: *trends}
    regimes: *regimes
    expectations: learning
    # Only under this rule does the projection facility bind at the mode, and make the likelihood jump.
    learning: {rule: ar, gain: gain, ridge: 1.0e-4, projection: smooth}
    priors:
      <<: *regime_priors
      gain: {shape: gamma, mean: 0.035, sd: 0.015, start: 0.01}
  var:
    like: ar
    label: VAR(1) learning
    learning: {rule: var, projection: true}
    settings:
      standard:
        chains: {cap: 160000}
  msv:
    like: var
    label: MSV learning
    learning: {rule: msv}
    settings:
      standard: &like_rational
        search:
          # These agents see the shocks, so the rational model's highest mode may have its match here.
          also_from:
            - {rho_b: 0.83, eta_b: 0.09, lambda: 0.45, varphi: 2.3, sigma_c: 1.8, gamma_bar: 0.28}
            - {gamma_bar: 0.44, rho_a: 0.96}
      paper: *like_rational
  bvar: {label: BVAR, method: bvar}

  # Modes alone: first beliefs from the highest rational mode.
  ar_highest:
    <<: &from_highest
      start_from: rational
      method: mode
      forecasts: null
      settings:
        standard: *one_run
    like: ar
  var_highest: {<<: *from_highest, like: var}
  msv_highest: {<<: *from_highest, like: msv}

tables:
  table_3:
    kind: modes_by_variant
    title: Structural parameters
    variants: &five [rational, switching, ar, var, msv]
    parameters: [varphi, sigma_c, lambda, xi_w, sigma_l, xi_p, iota_w, iota_p, psi, phi_p, r_pi,
                 rho, r_y, r_dy, pi_bar, beta_bar, l_bar, gamma_bar, alpha]
  table_4:
    kind: modes_by_variant
    title: Shocks, regimes and gains
    variants: *five
    parameters: [rho_a, rho_b, rho_g, rho_i, rho_r, rho_p, rho_w, rho_ga, eta_a, eta_b, eta_g,
                 eta_i, eta_r, eta_r_zlb, eta_p, eta_w, gain, p_enter, p_leave, r_zlb]
  ranking: {kind: ranking, title: The published ranking and ours, variants: *five}
  vintage:
    kind: vintage
    title: The gaps to the published Laplace values
    variants: *five
    conventions:
      description: >-
        The year 1966 is the presample, so the likelihood counts from 1967Q1. Without regimes, the
        filter starts as Dynare's does with lik_init=2.
      keys: {sample: {start: 1967Q1, end: 2016Q4}}
      without_regimes: {presample: 3, initial_variance: 10}
    authors:
      file: raf_dataset.mat
      rows: {start: 1947Q3, end: 2016Q4}
      columns:
        {output_growth: dy, consumption_growth: dc, investment_growth: dinve, wage_growth: dw,
         hours: labobs, inflation: pinfobs, interest_rate: robs}
  initial_beliefs:
    kind: sensitivity
    title: Fit with first beliefs from each rational mode
    columns: [AR(1), VAR(1), MSV]
    rows:
      The paper's mode: [ar, var, msv]
      The highest mode: [ar_highest, var_highest, msv_highest]
  posterior_means: {kind: posterior_means, title: Posterior means, variants: *five}
  marginal_densities: {kind: marginal_densities, title: Log marginal data densities}
  modes: {kind: modes, title: Modes of the rational model, variant: rational}
  regimes:
    {kind: regime_spells, title: The lower bound in each variant,
     variants: &with_regimes [switching, ar, var, msv]}
  multipliers: {kind: multipliers, title: Fiscal multipliers, variants: *with_regimes}
  forecast_accuracy: {kind: forecast_accuracy, title: Accuracy of one-step forecasts}

figures:
  figure_8:
    {kind: beliefs, title: Regimes and beliefs under AR(1) learning, variant: ar, regime: bound,
     variable: interest_rate}
  figure_9:
    {kind: predictions, title: One-step predictions of the filter, variants: [switching, ar],
     since: 1995Q1}
  figure_10:
    <<: &over_time {kind: responses_over_time, variants: [ar], benchmark: switching, variables: [y, pi]}
    title: Responses to productivity and risk premium shocks
    shocks: [eta_a, eta_b]
  figure_11: {<<: *over_time, title: Responses to spending and investment shocks, shocks: [eta_g, eta_i]}
  figure_12:
    {kind: fiscal_multipliers, title: Fiscal multipliers, variants: [ar, var, msv], benchmark: switching}
  data: {kind: data, title: The observables, variant: rational}
  priors_and_posteriors:
    {kind: priors_and_posteriors, title: Priors and posteriors of the rational model, variant: rational}
  traces: {kind: traces, title: Traces of the rational model, variant: rational}
  impulse_responses:
    kind: impulse_responses
    title: Impulse responses of the rational model
    variants: [rational]
    variables: [y, l, pi, r]
  forecasts: {kind: forecasts, title: Recursive one-step forecasts, variants: [rational, switching, ar]}
