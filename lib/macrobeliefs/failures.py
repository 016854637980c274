"""Why a parameter vector has no likelihood. Inside an estimation, a failure is a value."""

OK = 0
OUTSIDE_PRIOR = 1
UNDEFINED = 2
INDETERMINATE = 3
UNSTABLE = 4
UNSOLVED = 5
NONSTATIONARY = 6
SINGULAR = 7
NO_STEADY_STATE = 8
PAST_POLE = 9
NO_EQUILIBRIUM = 10

NO_UNIQUE_SOLUTION = (INDETERMINATE, UNSTABLE, UNSOLVED, PAST_POLE, NO_EQUILIBRIUM)

REASONS = {
    OUTSIDE_PRIOR: "outside the prior's support",
    UNDEFINED: "a coefficient or a covariance of shocks is undefined",
    INDETERMINATE: "indeterminacy: many stable solutions",
    UNSTABLE: "instability: no stable solution",
    UNSOLVED: "the equations do not pin down the variables",
    NONSTATIONARY: "a unit root: no stationary distribution to start the filter from",
    SINGULAR: "the forecast errors have a singular covariance",
    NO_STEADY_STATE: "no steady state",
    PAST_POLE: "overreaction so strong that it feeds on itself without limit",
    NO_EQUILIBRIUM: "beliefs settle at no equilibrium",
}
