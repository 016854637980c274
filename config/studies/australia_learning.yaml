format: 1
title: Learning in a small open economy, Australia
paper: Jääskelä and McKibbin (2010), Learning in an Estimated Small Open Economy Model

series:
  nonfarm_gdp: {source: rba, dataset: h1, code: GGDPCVGDPNF, aliases: [A2302589X]}
  consumption: {source: rba, dataset: h2, code: GGDPECCVPSH, aliases: [A2304081W]}
  trimmed_inflation: {source: rba, dataset: g1, code: GCPIOCPMTMQP}
  cash_rate: {source: rba, dataset: f1.1, code: FIRMMCRI}
  real_twi: {source: rba, dataset: f15, code: FRERTWI, aliases: [RTWI]}
  # The world is the United States, unless your data folder has series with these three names.
  world_output: {code: GDPC1, aliases: [world_output]}
  world_prices: {code: CPIAUCSL, aliases: [world_prices]}
  world_rate: {code: FEDFUNDS, aliases: [world_rate]}

code: australia_learning
model: jaaskela_mckibbin
sample: {start: 1993Q1, end: 2007Q1}
observables:
  y_star: detrend(100 * log(world_output))
  pi_star: demean(100 * diff(log(mean(world_prices))))
  r_star: demean(mean(world_rate) / 4)
  y: detrend(100 * log(nonfarm_gdp))
  pi: demean(trimmed_inflation)
  r: demean(mean(cash_rate) / 4)
  c: detrend(100 * log(consumption))
  dq: demean(-100 * diff(log(real_twi)))
exogenous_var:
  observables: [y_star, pi_star, r_star]
  coefficients: [[m11, m12, m13], [m21, m22, m23], [m31, m32, m33]]
  shocks: [e_y_star, e_pi_star, e_r_star]
priors:
  e_a: &shock {shape: inv_gamma, mode: 0.1, freedom: 2}
  e_s: *shock
  e_d: *shock
  e_m: *shock
  e_r: *shock
symbols:
  {gain: '\bar{g}', gain_0: '\bar{g}_0', gain_2: '\bar{g}_2',
   y_star: 'e(y^*)', pi_star: 'e(\pi^*)', r_star: 'e(r^*)', y: 'e(y)', pi: 'e(\pi)', r: 'e(r)',
   c: 'e(c)', dq: 'e(\Delta q)'}

settings:
  draft:
    search: {starts: 0, hops: 0, steps: 60, curvature: scores}
    proposal: {particles: 300, rounds: 2}
    chains: {draws: 600, burn_in: 100}
    mdd_draws: 600
    forecast_draws: 100
    band_draws: 100
  standard:
    search: {starts: 0, hops: 5}
    proposal: {particles: 1200}
    chains: {draws: 3000, burn_in: 600}
    mdd_draws: 6000
  paper:  # two million draws in all, of which the first quarter of each chain is discarded
    search: {optimiser: annealing, starts: 4, hops: 4}
    chains: {count: 4, draws: 375000, burn_in: 125000, thin: 25}

simulate: rational
variants:
  rational:
    label: Rational
    forecasts: &last_two_years {start: 2005Q2, end: 2007Q1}
  var:
    label: VAR learning
    start_from: rational
    expectations: learning
    learning:
      rule: var
      gain: gain
      timing: direct
      # The paper has no projection facility. With one, a gain near one would have every update
      # refused, and so fit as well as a gain of zero.
      projection: false
      regressors: [y, r, c, tau_star, tau_md, a, pi_d, pi_m, ds]
      shocks: [y_star, pi_star, r_star, v_a, v_s, v_d, v_m, v_r]
    priors:
      gain: &gain {shape: uniform, low: 0, high: 1, start: 0.001}
    forecasts: *last_two_years
  msv:
    like: var
    label: MSV learning
    learning: {rule: msv, regressors: [y, r, c, tau_star, tau_md, a, pi_d, pi_m]}
  bvar: {label: BVAR, method: bvar, forecasts: *last_two_years}

  rational_loose:
    label: Rational, loose priors
    priors: &loose
      omega: {shape: beta, mean: 0.2, sd: 0.1}
      theta_d: {shape: beta, mean: 0.6, sd: 0.1}
      theta_m: {shape: beta, mean: 0.6, sd: 0.1}
      rho_r: {shape: beta, mean: 0.75, sd: 0.05}
  var_loose:
    {like: var, label: 'VAR learning, loose priors', start_from: rational_loose, priors: *loose,
     forecasts: null}
  msv_loose:
    {like: msv, label: 'MSV learning, loose priors', start_from: rational_loose, priors: *loose,
     forecasts: null}

  rational_long:
    label: Rational, from 1984
    sample: &long {start: 1984Q1, end: 2007Q1}
  var_long:
    {like: var, label: 'VAR learning, from 1984', start_from: rational_long, sample: *long,
     forecasts: null}
  var_break:
    like: var_long
    label: VAR learning, gain breaks
    learning: {gain_from: {1993Q2: gain_2}}
    priors: {gain_2: *gain}
  var_break_as_printed:  # equation (22), which is no density of the data
    like: var_break
    label: VAR learning, equation (22)
    likelihood: whole_and_parts
    learning: {gain: gain_0, gain_from: {1984Q1: gain, 1993Q1: gain_2}}
    priors: {gain_0: *gain}

tables:
  table_1: {kind: estimates, title: Rational expectations, variant: rational}
  table_2: {kind: estimates, title: VAR learning, variant: var}
  table_3: {kind: phillips_curves, title: Reduced-form Phillips curves, variants: [rational, var]}
  table_4:
    {kind: phillips_curves, title: Reduced-form Phillips curves under the looser priors,
     variants: [rational_loose, var_loose]}
  table_5:
    {kind: prior_effects, title: How far the looser priors move the impulse responses,
     variants: [rational, rational_loose, var, var_loose]}
  table_6: {kind: gains, title: Gains, variants: [var, var_long, var_break, var_break_as_printed]}
  table_c1: {kind: estimates, title: 'Rational expectations, looser priors', variant: rational_loose}
  table_c2: {kind: estimates, title: 'VAR learning, looser priors', variant: var_loose}
  table_c3: {kind: estimates, title: MSV learning, variant: msv}
  table_c4: {kind: estimates, title: 'MSV learning, looser priors', variant: msv_loose}
  marginal_densities:
    kind: marginal_densities
    title: Log marginal data densities, 1993Q1–2007Q1
    variants: [rational, var, msv, rational_loose, var_loose, msv_loose, bvar]
  marginal_densities_long:
    kind: marginal_densities
    title: Log marginal data densities, 1984Q1–2007Q1
    variants: [rational_long, var_long, var_break]
  error_priors:
    kind: error_priors
    title: How much the measurement errors' prior matters
    variants: &main [rational, var, msv]
  forecast_accuracy:
    {kind: forecast_accuracy, title: Accuracy of one-step forecasts,
     variants: [rational, var, msv, bvar]}

figures:
  figure_1:
    <<: &var {kind: shock_responses, variants: [rational, var], at_estimates_of: {rational: var}}
    title: Responses to a tightening of 100 basis points
    shock: e_r
  figure_2: {<<: *var, title: Responses to a productivity shock of one standard deviation, shock: e_a}
  figure_c1:
    <<: &msv {kind: shock_responses, variants: [rational, msv, msv_loose], at_estimates_of: {rational: msv}}
    title: 'MSV learning: responses to a tightening of 100 basis points'
    shock: e_r
  figure_c2: {<<: *msv, title: 'MSV learning: responses to a productivity shock', shock: e_a}
  forecasts:
    {kind: forecasts, title: Recursive one-step forecasts, variants: *main, variables: [y, pi, r, c, dq]}
