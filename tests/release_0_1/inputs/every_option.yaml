# By study: the `options` of its own code in 0.1.0. The shipped study files hold all the others.
hyperinflation:
  fixed: {theta: 0.99, delta: 0.01, smallest_sigma: 0.01, largest_sigma: 3, rival_variance: common}
  starts: {draft: {grid: 2, perturbations: 0}}
  coarsest_step: 0.005
  simulation:
    {lambda: 0.6, gain: 0.08, deficit_high: 0.04, deficit_low: 0.008, sigma_high: 0.9,
     sigma_low: 0.25, sigma_reset: 0.1, stay_deficit_high: 0.98, stay_deficit_low: 0.985,
     stay_sigma_high: 0.9, stay_sigma_low: 0.95}
us_inflation:
  goals: {discount: 0.9936, weight: 1, inflation: 2, unemployment: 1}
  priors:
    {v_star: [0.12, 0.1], theta0: [0, 0.5], theta1: [0, 0.5], tau1: [0.98, 0.02], zeta: [25, 25],
     factors: 30}
  work: {draft: {searches: 1, generations: 9, sweeps: 100, burn_in: 10, steps: 2, paths: 40}}
  experiments:
    {forecasts_from: [1973-01], horizon: 48, simulations_from: [2003-12], months: 120,
     escape_slope: -1, lowest: -10, highest: 30, gain: 0.02}
