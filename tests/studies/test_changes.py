"""A study's [shop] table."""

from fractions import Fraction
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

import petriplan
from petriplan import InputError, Study
from petriplan.documents import parse_toml, read_shop
from tests.support import EXAMPLES, THESIS

GEARS = read_shop(
    parse_toml("""
    horizon = { period_length = 45, usable_length = 43 }
    machines = { saw = { price = 5 }, "M.1" = {}, bench = {} }
    [products.gear]
    demand = [1, 1, 1, 1]
    operations = [
      { name = "cut", on = { saw = 8, "M.1" = { law = "erlang", mean = 6, shape = 3 } } },
      { name = "case", on = { saw = { law = "uniform", low = 2, high = 6 } }, takes = [] },
      { name = "fit", on = { bench = 1 }, takes = ["cut", "case"] },
    ]
    [products.pin]
    demand = [0, 5, 0, 2]
    net.places = { raw = 2, done = 0 }
    net.transitions.arrive = { gives = ["raw"] }
    net.transitions.turn = { takes = ["raw"], gives = ["done"], duration = 3, machine = "saw" }
    net.transitions.leave = { takes = ["done"] }
    """)
)


def changed(settings, shop=GEARS):
    study = petriplan.with_settings(Study(), {f"shop.{k}": v for k, v in settings.items()})
    return petriplan.study_model(study, shop)


@pytest.mark.parametrize(
    "shop",
    [GEARS, *map(petriplan.load, [*THESIS.glob("*machines*.toml"), EXAMPLES / "gearboxes.toml"])],
)
def test_factors_of_one_change_nothing(shop):
    assert changed({"demand_scale": 1, "machines": {}}, shop) == shop
    speeds = {machine.name: {"speed": 1} for machine in shop.machines}
    assert changed({"machines": speeds}, shop) == shop


def test_one_key_leaves_its_neighbours():
    shop = changed(
        {
            "machines.saw.count": 3,
            "products.gear.operations.fit.takes.cut": 2,
            "products.gear.operations.fit.on.saw": 4,
            "products.pin.net.places.raw.delay": 7,
        }
    )
    assert shop.machines[0] == petriplan.Machine("saw", 3, 5)
    fit = shop.product("gear").operations[2]
    assert (fit.takes, fit.on) == ({"cut": 2, "case": 1}, {"bench": 1, "saw": 4})
    assert shop.product("pin").net.places[0] == petriplan.Place("raw", 2, 7)


def test_another_law_replaces_the_first():
    shop = changed({"products.gear.operations.case.on.saw": {"law": "exponential", "mean": 9}})
    assert shop.product("gear").operations[1].on == {"saw": 9}


def test_speed_divides_the_durations_on_that_machine_alone():
    shop = changed({"machines.saw.speed": 2, 'machines."M.1".speed': 0.5})
    cut, case, fit = shop.product("gear").operations
    assert (cut.on, case.on, fit.on) == ({"saw": 4, "M.1": 12}, {"saw": 2}, {"bench": 1})
    assert cut.laws["M.1"].parameters == {"mean": 12, "shape": 3}
    assert case.laws["saw"].parameters == {"low": 1, "high": 3}
    assert shop.product("pin").net.transition("turn").duration == Fraction(3, 2)


def test_what_fits_at_the_true_speed_still_fits():
    duration = changed({"machines.saw.speed": 3}).product("gear").operations[0].on["saw"]
    assert 8 - Fraction(1, 10**8) < 3 * duration <= 8


@given(st.lists(st.integers(0, 50), min_size=4, max_size=4), st.integers(1, 400))
def test_scaled_demand_never_strays_by_more_than_half_a_unit(demand, percent):
    scale = Fraction(percent, 100)
    shop = changed({"products.gear.demand": demand, "demand_scale": scale})
    totals = zip(accumulate(demand), accumulate(shop.product("gear").demand), strict=True)
    assert all(abs(new - scale * old) <= Fraction(1, 2) for old, new in totals)


def test_a_small_rise_is_not_lost_on_small_demands():
    assert changed({"demand_scale": 1.25}).product("gear").demand == (1, 2, 1, 1)


@pytest.mark.parametrize(
    ("settings", "lengths"),
    [
        ({"period_length": 40}, (40, 38)),
        ({"period_length": 60}, (60, 58)),
        ({"period_length": 2}, (2, 2)),
        ({"usable_length": 40}, (45, 40)),
        ({"period_length": 40, "usable_length": 40}, (40, 40)),
    ],
)
def test_a_new_period_keeps_the_safety_margin(settings, lengths):
    assert changed({"horizon": settings}).horizon == petriplan.Horizon(*lengths)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("machines.sow.count", 2, "shop.machines.sow: unknown machine 'sow'; did you mean 'saw'"),
        ("machines.saw.sped", 2, "did you mean 'speed'"),
        ("machines.saw", 2, "shop.machines.saw: expected a table"),
        ("machines.saw.count", 0, "shop.machines.saw.count: .* 1 or more"),
        ("machines.saw.speed", 0, "shop.machines.saw.speed: a factor must be above 0"),
        ("machines.saw.speed", "fast", "expected a number"),
        ("products.gears.stock", 1, "unknown product 'gears'"),
        ("products.gear.operations.cot.on.saw", 1, "shop.products.gear.operations: unknown op"),
        ("products.gear.operations.cut", 1, "expected a table"),
        ("products.gear.demand.first", 1, "expected a list"),
        ("demand_scale", -1, "shop.demand_scale: a factor must be above 0"),
        ("demand_scale", 10**12, "past the limit"),
        ("demandscale", 2, "did you mean 'demand_scale'"),
        ("horizon.usable_length", 50, "cannot be above period_length"),
    ],
)
def test_a_wrong_change_is_refused_with_its_place(key, value, message):
    with pytest.raises(InputError, match=message):
        changed({key: value})


def test_a_shop_with_no_demand_cannot_have_it_scaled():
    with pytest.raises(InputError, match="no demand to scale"):
        changed({"demand_scale": 2}, petriplan.load(THESIS / "cyclic-three-machines.toml"))


def test_set_takes_the_same_keys(cli, tmp_path):
    changes = ["--set", "shop.demand_scale=2", "--set", "shop.machines.M2.speed=4"]
    assert cli("convert", THESIS / "six-machines.toml", tmp_path / "a.toml", *changes).status == 0
    product = petriplan.load(tmp_path / "a.toml").product("P1")
    assert (product.demand, product.operations[1].on) == ((12, 10, 6), {"M2": 1})
