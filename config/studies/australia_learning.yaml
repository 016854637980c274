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
    # Each replicate's chains stop at an eighth of the cap. Their draws give a far better proposal
    # than more particles would, and the chains that count then start from it.
    search: {starts: 1, hops: 1}
    proposal: {particles: 500, rounds: 4}
    chains: {draws: 3500, burn_in: 300, cap: 28000}
    mdd_draws: 2000
    forecast_draws: 400
    band_draws: 400
  paper:  # two million draws in all, of which the first quarter of each chain is discarded
    search: {optimiser: annealing, starts: 4, hops: 4}
    chains: {count: 4, draws: 375000, burn_in: 125000, thin: 25}

simulate: rational
variants:
  rational:
    label: Rational
    # The rational posteriors are cheap, and have several modes. Persistence can lie in the risk
    # premium or in import prices, and a flat Phillips curve can replace large productivity shocks.
    further_starts: &rational_starts
      - {rho_s: 0.97, e_s: 0.3}
      - {rho_m: 0.97, e_m: 0.3}
      - {rho_s: 0.97, e_s: 0.3, theta_d: 0.93, e_a: 0.1, rho_m: 0.9}
    settings: &wide
      draft: {search: {hops: 1}}
      standard:
        search: {starts: 2, hops: 3}
        proposal: {particles: 1500, rounds: 6}
        chains: {draws: 5000, cap: 64000}
        mdd_draws: 6000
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
      gain: &gain {shape: uniform, low: 0, high: 1, start: 0.0001}
    # Draws from that prior all lie far above the gains that fit, so the search also starts here.
    further_starts: [{gain: 0.00001}, {gain: 0.0005}, {gain: 0.002}]
    forecasts: *last_two_years
  msv:
    like: var
    label: MSV learning
    learning: {rule: msv, regressors: [y, r, c, tau_star, tau_md, a, pi_d, pi_m]}
  bvar: {label: BVAR, method: bvar, forecasts: *last_two_years}

  rational_loose:
    label: Rational, loose priors
    further_starts: *rational_starts
    settings: *wide
    priors: &loose
      omega: {shape: beta, mean: 0.2, sd: 0.1}
      theta_d: {shape: beta, mean: 0.6, sd: 0.1}
      theta_m: {shape: beta, mean: 0.6, sd: 0.1}
      rho_r: {shape: beta, mean: 0.75, sd: 0.05}
  # Learners keep the first beliefs that they have under the tight priors, as footnote 13 says.
  var_loose:
    {like: var, label: 'VAR learning, loose priors', priors: *loose, forecasts: null}
  msv_loose:
    {like: msv, label: 'MSV learning, loose priors', priors: *loose, forecasts: null}

  rational_long:
    label: Rational, from 1984
    further_starts: *rational_starts
    settings: *wide
    sample: &long {start: 1984Q1, end: 2007Q1}
  var_long:
    {like: var, label: 'VAR learning, from 1984', start_from: rational_long, sample: *long,
     forecasts: null}
  var_break:
    like: var_long
    label: VAR learning, gain breaks
    learning: {gain_from: {1993Q2: gain_2}}
    priors: {gain_2: *gain}
    further_starts:
      - {gain: 0.00001, gain_2: 0.001}
      - {gain: 0.001, gain_2: 0.00001}
      - {gain: 0.0005, gain_2: 0.0005}
  var_break_as_printed:  # equation (22), which is no density of the data
    like: var_break
    label: VAR learning, equation (22)
    likelihood: whole_and_parts
    learning: {gain: gain_0, gain_from: {1984Q1: gain, 1993Q1: gain_2}}
    priors: {gain_0: *gain}

  # Another reading of what the paper leaves open, whose responses have the shape that it describes.
  rational_unit_shares:
    label: Rational, trade shares of one
    method: mode
    calibrate: &unit_shares {export_share: 1, import_share: 1}
    further_starts: *rational_starts
    settings: {standard: {replicates: 1, search: {starts: 2, hops: 3}}}
  var_four_lags:
    like: var
    label: VAR learning, four lagged variables
    method: mode
    start_from: rational_unit_shares
    calibrate: *unit_shares
    learning: {regressors: [c, pi_d, pi_m, ds]}
    settings: {standard: {replicates: 1, search: {starts: 1, hops: 4}}}
    forecasts: null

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
  table_6: {kind: gains, title: Gains, variants: &gains [var, var_long, var_break, var_break_as_printed]}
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
  gain_modes: {kind: gain_modes, title: The gain at each mode, variants: *gains}
  first_beliefs:
    kind: first_beliefs
    title: How the fit under the looser priors depends on the first beliefs
    variant: var_loose
    rational: rational_loose
  half_lives:
    kind: half_lives
    title: Quarters until the response to a tightening has halved, under two readings
    readings: &readings
      Adopted reading: var
      Trade shares of one, four lags: var_four_lags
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
  published_tightening:
    {kind: published_responses, title: Responses to a tightening at the published estimates,
     readings: *readings, shock: e_r}
  published_productivity:
    {kind: published_responses, title: Responses to productivity at the published estimates,
     readings: *readings, shock: e_a}
  forecasts:
    {kind: forecasts, title: Recursive one-step forecasts, variants: *main, variables: [y, pi, r, c, dq]}
