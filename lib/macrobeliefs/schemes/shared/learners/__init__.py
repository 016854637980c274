"""The engine of the schemes in which agents revise their beliefs.

Each period, a learner turns its beliefs into *weights*: every forecast as a row on [1; s(-1); s],
where s is the state. The engine does the rest.

    layout, forecasts    which forecasts are asked for, and what a known law says about them
    economy              the actual law of motion under given weights
    course, projection   the steps of a period: filter or simulate, and admit an update
    likelihood           the likelihood, laws of motion, paths and simulations
    reference            the economy from which first beliefs come, and its moments
    rules, regression    forecasting rules that are regressions
    autoregression       the AR(1) that agents match to a mean and an autocorrelation
"""
