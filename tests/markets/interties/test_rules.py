from hypothesis import given, settings
from hypothesis import strategies as st

from markets.interties.rules import CUT_ORDER, LEVELS, PATHS, Flow, allocate, curtail

MW = 10_000
LIMITS = {"BC": 500 * MW, "MT": 300 * MW, "SK": 150 * MW, "BC+MT": 600 * MW, "Alberta": 650 * MW}


def test_203_6_10_and_11_the_worked_example():
    flows = [Flow("import", path, "energy", mw * MW) for path, mw in zip(PATHS, (600, 300, 100), strict=True)]
    expected = [3_482_143, 2_089_286, 928_571]
    assert list(allocate(flows, "import", LIMITS).allocated.values()) == expected
    assert curtail(flows, {"import": LIMITS})[0] == expected


def test_only_energy_is_counterflow_and_a_negative_net_is_zero():
    flows = [
        Flow("import", "BC", "energy", 100),
        Flow("export", "BC", "energy", 30),
        Flow("export", "BC", "reserve", 50),
    ]
    assert [allocate(flows, each, {}).allocated["BC"] for each in ("import", "export")] == [70, 0]
    assert curtail(flows, {"import": {"BC": 60}})[0] == [90, 30, 50]


def test_203_6_11_4_payback_goes_first_then_reserve_then_energy_pro_rata():
    flows = [Flow("import", "SK", *each) for each in (("payback", 20), ("reserve", 30), ("energy", 60), ("energy", 20))]
    assert curtail(flows, {"import": {"SK": 100}})[0] == [0, 20, 60, 20]
    assert curtail(flows, {"import": {"SK": 40}})[0] == [0, 0, 30, 10]


def test_a_wheel_through_s_legs_stay_equal_and_one_alone_does_not_flow():
    flows = [
        Flow("import", "BC", "energy", 100, "w"),
        Flow("export", "SK", "energy", 100, "w"),
        Flow("import", "MT", "energy", 9, "x"),
    ]
    assert curtail(flows, {"export": {"SK": 40}})[0] == [40, 40, 0]


DIRECTIONS = ("import", "export")
FLOWS = st.lists(
    st.builds(Flow, *map(st.sampled_from, (DIRECTIONS, PATHS, CUT_ORDER)), st.integers(0, 300), st.just("")), max_size=9
)
SOME_LIMITS = st.dictionaries(st.sampled_from(list(LEVELS)), st.integers(0, 400))


def net(flows, units, direction, level):
    def on(path):
        pairs = [(flow, n) for flow, n in zip(flows, units, strict=True) if flow.path == path]
        return max(sum(n if flow.direction == direction else -n * (flow.service == "energy") for flow, n in pairs), 0)

    return sum(map(on, LEVELS[level]))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(FLOWS, SOME_LIMITS, SOME_LIMITS)
def test_no_limit_is_exceeded_and_nothing_is_cut_without_need(flows, imports, exports):
    limits, whole = {"import": imports, "export": exports}, [flow.units for flow in flows]
    kept, _ = curtail(flows, limits)
    for direction, its in limits.items():
        allocated = allocate(flows, direction, its).allocated
        shares = {level: sum(allocated[path] for path in LEVELS[level]) for level in its}
        assert all(max(shares[level], net(flows, kept, direction, level)) <= limit for level, limit in its.items())
        for path in PATHS:
            if allocated[path] < net(flows, whole, direction, path):
                assert any(shares[level] == limit for level, limit in its.items() if path in LEVELS[level])
    for flow, units in zip(flows, kept, strict=True):
        assert 0 <= units <= flow.units
        if units < flow.units:
            its = limits[flow.direction]
            assert any(
                net(flows, kept, flow.direction, level) == its[level] for level in its if flow.path in LEVELS[level]
            )


def test_a_wheel_on_one_path_is_not_cut_for_nothing():
    flows = [
        Flow("import", "BC", "energy", 200 * MW, "w"),
        Flow("export", "BC", "energy", 200 * MW, "w"),
        Flow("import", "BC", "energy", 100 * MW),
    ]
    assert curtail(flows, {"import": {"BC": 90 * MW}})[0] == [200 * MW, 200 * MW, 90 * MW]


def test_room_that_a_wheel_cannot_use_goes_to_the_others():
    flows = [
        Flow("import", "BC", "energy", 100, "w"),
        Flow("export", "MT", "energy", 100, "w"),
        Flow("import", "BC", "energy", 100),
    ]
    assert curtail(flows, {"import": {"BC": 100}, "export": {"MT": 0}})[0] == [0, 0, 100]


WHEELS = st.lists(
    st.tuples(st.sampled_from(PATHS), st.sampled_from(PATHS), st.integers(1, 300)), min_size=1, max_size=4
)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(FLOWS, WHEELS, SOME_LIMITS, SOME_LIMITS)
def test_with_wheels_every_limit_holds_and_legs_stay_equal(plain, wheels, imports, exports):
    legs = [
        Flow(way, path, "energy", mw * MW, f"w{n}")
        for n, (*paths, mw) in enumerate(wheels)
        for way, path in zip(DIRECTIONS, paths, strict=True)
    ]
    flows, limits = [*legs, *plain], {"import": imports, "export": exports}
    kept, cuts = curtail(flows, limits)
    assert kept[: len(legs) : 2] == kept[1 : len(legs) : 2]
    assert all(net(flows, kept, way, level) <= limit for way, its in limits.items() for level, limit in its.items())
    assert len(cuts) < 200
