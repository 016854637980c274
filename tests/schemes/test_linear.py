"""Discounting, finite horizons and diagnostic expectations, against an independent program."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import macrobeliefs as mb
from common import GROWTH, GROWTH_FORMULAS, SMETS_WOUTERS, US_DATA
from forward_looking import NKPC, SCALAR, linear_model, under
from macrobeliefs.analysis.unit_roots import integrated
from macrobeliefs.schemes.shared.overreaction import is_past_pole

# Responses of y to eta_r and of pi to eta_pi at horizons 0, 1 and 4, and the log likelihood
REFERENCE = [
    ("discounting", {"attention": 0.85},
     [-0.222057, -0.356555, -0.407745, 0.228356, 0.185164, 0.060564], -372.9021),
    ("horizons", {"planning": 0.5, "value_gain": 0.13},
     [-0.139804, -0.215173, -0.260521, 0.180559, 0.133007, 0.062237], -366.3975),
    ("horizons", {"horizon": 2, "value_gain": 0},
     [-0.220520, -0.362758, -0.450289, 0.239841, 0.202953, 0.079994], -351.3610),
    ("diagnostic", {"diagnosticity": 0.5},
     [-0.703371, -0.903701, -0.740119, 0.465954, 0.420592, 0.179305], -463.6136),
    ("diagnostic", {"diagnosticity": 0.5, "memory": [0.25, 0.5, 0.25]},
     [-0.703371, -1.321288, -1.200212, 0.465954, 0.603589, 0.447485], -465.7244),
    ("sticky", {"update_share": 0.45},
     [-0.150282, -0.283921, -0.511535, 0.181295, 0.140201, 0.045982], -532.4304),
    ("sticky", {"update_share": 0.45, "anchored": True},
     [-0.188806, -0.368276, -0.600548, 0.191615, 0.157900, 0.058837], -485.3424),
    ("sticky", {"update_share": 0.45, "diagnosticity": 0.5},
     [-0.201644, -0.368587, -0.578624, 0.207305, 0.170708, 0.061517], -448.5678),
    ("sticky", {"update_share": 1, "delay": 1},
     [-0.097967, -0.394930, -0.691083, 0.149890, 0.150894, 0.065521], -719.4759),
]  # fmt: skip
RATIONAL_AT = [
    ("discounting", {"attention": 1}),
    ("horizons", {"planning": 1, "value_gain": 0.2}),
    ("horizons", {"horizon": 600, "value_gain": 0.2}),
    ("diagnostic", {"diagnosticity": 0}),
    ("diagnostic", {"diagnosticity": 0, "memory": [0.5, 0.5]}),
    ("sticky", {"update_share": 1}),
    ("sticky", {"update_share": 1, "anchored": True}),
]
THREE = [
    ("diagnostic", {"diagnosticity": 0.5}),
    ("discounting", {"attention": 0.85}),
    ("sticky", {"update_share": 0.45}),
]


@pytest.fixture(scope="module")
def nkpc():
    return mb.load_model(NKPC)


@pytest.mark.parametrize(("scheme", "keys", "responses", "likelihood"), REFERENCE)
def test_the_reference_example(nkpc, scheme, keys, responses, likelihood):
    model = under(nkpc, scheme, **keys)
    found = model.impulse_responses().loc[[0, 1, 4]]
    np.testing.assert_allclose([*found["eta_r", "y"], *found["eta_pi", "pi"]], responses, atol=1e-6)
    assert model.log_likelihood(US_DATA) == pytest.approx(likelihood, abs=1e-4)


@pytest.mark.parametrize(("scheme", "keys"), RATIONAL_AT)
def test_each_scheme_nests_rational_expectations(nkpc, scheme, keys):
    for other in ({}, {"presample": 4}, {"volatility": True}):
        found = under(nkpc, scheme, **keys).under(**other).log_likelihood(US_DATA)
        assert found == pytest.approx(nkpc.under(**other).log_likelihood(US_DATA), abs=1e-8)


@pytest.mark.parametrize(
    ("large", "small"),
    [
        (("horizons", {"planning": 0.7, "value_gain": 0}), ("discounting", {"attention": 0.7})),
        (
            ("sticky", {"update_share": 1, "diagnosticity": 0.4}),
            ("diagnostic", {"diagnosticity": 0.4}),
        ),
        (
            ("horizons", {"planning": 0, "value_gain": 0.3}),
            ("horizons", {"horizon": 0, "value_gain": 0.3}),
        ),
        (
            ("horizons", {"planning": 0, "value_gain": 0.3}),
            (
                "rules",
                {
                    "forecasts": {"y": "vy", "pi": "vpi"},
                    "variables": {
                        "vy": "0.7*vy(-1) + 0.3*y(-1)",
                        "vpi": "0.7*vpi(-1) + 0.3*pi(-1)",
                    },
                },
            ),
        ),
    ],
)
def test_schemes_nest_each_other(nkpc, large, small):
    first, second = (under(nkpc, x, **keys).log_likelihood(US_DATA) for x, keys in (large, small))
    assert first == pytest.approx(second, abs=1e-8)


@pytest.mark.parametrize(
    ("forecast", "impacts"), [("pi(+1)", [1.2, 0.68, 0.36]), ("p(+1) - p", [1.7, 0.53, -0.19])]
)
def test_what_stands_inside_a_lead_matters(tmp_path, forecast, impacts):
    equations = f"pi = 0.8*pi(-1) + e; p = p(-1) + pi; q = {forecast};"
    model = linear_model(tmp_path, "pi p q", equations)
    found = [under(model, x, **keys).impulse_responses()["e", "q"][0] for x, keys in THREE]
    np.testing.assert_allclose(found, impacts, atol=1e-9)


def test_the_scalar_model_in_closed_form(tmp_path):
    model = linear_model(tmp_path, "pi u", SCALAR)
    found = [under(model, x, **keys).impulse_responses()["e", "pi"] for x, keys in THREE]
    np.testing.assert_allclose([x[0] for x in found], [4.857143, 2.577320, 1.799182], atol=1e-6)
    assert found[0][1] == pytest.approx(2.857143, abs=1e-6)


def test_forecasts_shrink_towards_the_steady_state(tmp_path):
    model = linear_model(tmp_path, "pi u", SCALAR.replace("+ u;", "+ u + 0.3;"))
    assert under(model, "discounting", attention=0.5).solve().at["pi", "constant"] == pytest.approx(
        3
    )


def test_a_nonlinear_model_keeps_its_steady_state(tmp_path):
    (file := tmp_path / "growth.mod").write_text(GROWTH + GROWTH_FORMULAS)
    model = mb.load_model(file)
    rest = model.steady_state()
    for scheme, keys in [*THREE, ("horizons", {"planning": 0.5, "value_gain": 0.1})]:
        law = under(model, scheme, **keys).solve().loc[rest.index]
        np.testing.assert_allclose(law["constant"] + law["k(-1)"] * rest["k"], rest, atol=1e-10)


def test_a_price_level_may_drift_but_its_forecast_cannot_shrink(tmp_path):
    equations = SCALAR.replace("+ u;", "+ u + 0.3;") + "p = p(-1) + pi;"
    drifting = under(linear_model(tmp_path, "pi u p", equations), "discounting", attention=0.5)
    np.testing.assert_allclose(drifting.solve().loc[["pi", "p"], "constant"], 3, atol=1e-5)
    model = linear_model(tmp_path, "pi u p q", equations + "q = p(+1) - p;")
    with pytest.raises(mb.InputError, match="no steady state"):
        under(model, "discounting", attention=0.5).solve()


@pytest.mark.parametrize(("attention", "is_determinate"), [(0.8558, True), (0.8560, False)])
def test_discounting_makes_a_fixed_rate_determinate(tmp_path, attention, is_determinate):
    """In Gabaix's form: inflation in the real rate is left alone, by a tag."""
    equations = """
        [name='demand'] x = x(+1) + 0.2*expected + e;
        [name='prices'] pi = 0.99*pi(+1) + 0.11*x;
        expected = pi(+1);"""
    model = linear_model(tmp_path, "x pi expected", equations)
    model = under(model, "discounting", attention=attention, equations=["demand", "prices"])
    if is_determinate:
        assert model.solve().at["x", "e"] == pytest.approx(1)
    else:
        with pytest.raises(mb.InputError, match="indeterminacy"):
            model.solve()


def test_the_model_of_gust_herbst_and_lopez_salido(tmp_path):
    equations = f"""
        y = y(+1) - 3.48*(i - pi(+1)); pi = {1 / (1 + 2.51 / 400)}*pi(+1) + 0.04*y;
        i = 1.08*pi + 0.78*y + shift; shift = 0.97*shift(-1) + e;"""
    model = linear_model(tmp_path, "y pi i shift", equations)
    found = under(model, "horizons", planning=0.5, value_gain=0.13).impulse_responses()["e"]
    np.testing.assert_allclose(found["y"][[0, 4, 20]], [-1.026765, -0.969545, -0.653940], atol=1e-6)
    np.testing.assert_allclose(
        found["pi"][[0, 4, 20]], [-0.079283, -0.114879, -0.218866], atol=1e-6
    )


def test_diagnostic_expectations_end_at_their_first_pole(nkpc):
    model = nkpc.under("diagnostic")
    assert model.solve({"diagnosticity": 1.241372}).at["y", "eta_r"] < -1000
    for beyond in (1.241374, 3, 30):
        assert model.log_likelihood(US_DATA, {"diagnosticity": beyond}) == -np.inf


@settings(max_examples=200)
@given(st.integers(0, 10**6), st.integers(1, 6))
def test_a_pole_is_a_real_eigenvalue_of_at_least_one(seed, size):
    matrix = np.random.default_rng(seed).standard_normal((size, size))
    roots = np.linalg.eigvals(matrix)
    assert is_past_pole(matrix) == ((roots.imag == 0) & (roots.real >= 1)).any()


def test_longer_leads_take_each_schemes_own_forecast(tmp_path):
    model = linear_model(tmp_path, "x q", "x = 0.8*x(-1) + e; q = x(+3);")
    ahead = 0.8 ** (3 + np.arange(2))
    expected = [
        (("discounting", {"attention": 0.85}), 0.85**3 * ahead),
        (("diagnostic", {"diagnosticity": 0.5}), ahead * [1.5, 1]),
        (("sticky", {"update_share": 0.45}), ahead * [0.45, 1 - 0.55**2]),
        (("horizons", {"planning": 0.5, "value_gain": 0.2}), ahead / 8 + [0, 7 / 8 * 0.2]),
    ]
    for (scheme, keys), responses in expected:
        found = under(model, scheme, **keys).impulse_responses()["e", "q"][:2]
        np.testing.assert_allclose(found, responses, atol=1e-9, err_msg=scheme)


@pytest.mark.parametrize("scheme", ["discounting", "horizons", "diagnostic", "sticky"])
def test_a_flexible_price_block_stays_rational(scheme):
    model = mb.load_model(SMETS_WOUTERS)
    varied = model.under(scheme, explosive=True, initial_variance=1)
    rational, other = (x.impulse_responses()["eta_a"] for x in (model, varied))
    np.testing.assert_allclose(other["y_f"], rational["y_f"], atol=1e-9)
    assert abs(other["y"] - rational["y"]).max() > 1e-3


def test_values_from_the_past_may_make_an_economy_explosive():
    model = mb.load_model(SMETS_WOUTERS).under("horizons")
    with pytest.raises(mb.InputError, match="instability"):
        model.solve()
    law = model.under(explosive=True, initial_variance=1).solve()
    states = [name.removesuffix("(-1)") for name in law if name.endswith("(-1)")]
    assert 1 < abs(np.linalg.eigvals(law.loc[states, [f"{x}(-1)" for x in states]])).max() < 1.01


def test_replaced_leads_with_a_unit_root_are_found(tmp_path):
    model = linear_model(tmp_path, "pi u p q", SCALAR + "p = p(-1) + pi; q = p(+1) - p;")
    likelihood, point = under(model, "diagnostic", diagnosticity=0.1)._at({}, model._blank(0))
    assert integrated(likelihood, point, ["pi", "p"]) == ["p"]


def test_a_diffuse_start_applies_to_a_scheme_too(tmp_path):
    equations = SCALAR + "p = p(-1) + pi;"
    more = "estimation(datafile=unread, diffuse_filter);"
    model = linear_model(tmp_path, "pi u p", equations, observables="p", more=more)
    plain = linear_model(tmp_path, "pi u", SCALAR, observables="pi")
    keys = {"planning": 0.5, "value_gain": 0.1}
    data = plain.simulate(30)
    levels = data.cumsum().rename(columns={"pi": "p"})
    found, other = (
        under(model, "horizons", **keys).log_likelihood(x, file_options=True)
        for x in (levels, levels[:1])
    )
    assert found - other == pytest.approx(under(plain, "horizons", **keys).log_likelihood(data[1:]))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"discounting": {"variables": ["r"]}}, "'r' has no lead"),
        ({"discounting": {"equations": ["prices"]}}, "has the tag 'prices'"),
        (
            {
                "regimes": {
                    "a": {"to": {"b": 0.1}},
                    "b": {"to": {"a": 0.1}, "parameters": {"tau": 1}},
                }
            },
            "only the standard deviations",
        ),
    ],
)
def test_refusals(nkpc, keys, cause):
    with pytest.raises(mb.InputError, match=cause):
        nkpc.under("discounting", **keys)
