import math

import numpy as np
import pytest
from scipy import stats

import mssteach as mss
from mssteach.analysis.sampling import mean_error, sobol_points, variance_shares
from mssteach.progress import watching

FAILURE, REPAIR = (1, 0), (0, 1)
PUMP = mss.Component("pump", failure=1, repair=9)
DOUBT = {"pump": {FAILURE: stats.uniform(1, 2)}}


def down(system):
    return mss.solve(system).unavailability(1)


def failures(*systems):
    return [part.rates.get(FAILURE, 0) for system in systems for part in system.components]


def test_gamma_rates_match_the_f_distribution():
    rates = {FAILURE: stats.gamma(5, scale=1 / 5000), REPAIR: stats.gamma(10, scale=1 / 100)}
    result = mss.uncertainty(PUMP, down, {"pump": rates}, draws=4096)
    odds = 0.01 * stats.f(10, 20).ppf([0.05, 0.5, 0.95])
    assert odds / (1 + odds) == pytest.approx([0.00359193287, 0.00957016583, 0.02294016860])
    low, high = result.interval(0.9)
    assert [low, np.median(result.samples), high] == pytest.approx(odds / (1 + odds), rel=0.01)
    assert result.mean == pytest.approx(0.010947691939452484, abs=4 * result.error)
    assert result.error < 1e-3 * result.mean


@pytest.mark.parametrize(("shared", "mean"), [(True, 0.0250495764), (False, 0.0251235401)])
def test_a_small_tree_with_lognormal_rates(shared, mean):
    """The inputs are from the tests of rakhimov/scram. The values are quadratures."""
    rates = {"e1": 2e-5, "e2": 1e-5, "e3": 2e-5, "e4": 1e-5}
    e1, e2, e3, e4 = (mss.Component(name, failure=rate) for name, rate in rates.items())
    tree = mss.series(mss.parallel(e1, e2), mss.parallel(e3, e4))
    sigma = math.log(3) / stats.norm.ppf(0.95)
    doubts = {
        name: {FAILURE: stats.lognorm(sigma, scale=rate * math.exp(-(sigma**2) / 2))}
        for name, rate in rates.items()
    }
    if shared:
        doubts["e2", "e4"] = doubts.pop("e2")
        del doubts["e4"]

    def top(system):
        a, b, c, d = -np.expm1(-8760 * np.array(failures(system)))
        return 1 - (1 - a * b) * (1 - c * d)

    assert top(tree) == pytest.approx(mss.solve(tree, 8760).unavailability(1))
    assert top(tree) == pytest.approx(0.026776830672032736)
    result = mss.uncertainty(tree, top, doubts, draws=16384)
    assert abs(result.mean - mean) < 3e-5  # The two means differ by 7e-5.
    assert (result.samples.std() == pytest.approx(0.021384, rel=0.02)) == shared


def test_copies_and_tuples_share_a_draw_and_other_names_do_not():
    a, b, c = (mss.Component(name, failure=1) for name in "abc")
    system = mss.parallel(PUMP.copies(2), a, b, c)
    rates = dict.fromkeys(("pump", ("a", b), "c"), DOUBT["pump"])
    result = mss.uncertainty(system, failures, rates, draws=128)
    first, second, a, b, c = result.samples.T
    assert (first == second).all() and (a == b).all()
    assert np.abs(np.corrcoef([first, a, c]) - np.eye(3)).max() < 0.2
    assert set(result.shares) == {"pump failure", "a, b failure", "c failure"}


def test_one_copy_can_be_named_alone():
    result = mss.uncertainty(mss.parallel(PUMP.copies(2)), failures, {"pump#2": DOUBT["pump"]})
    assert result.mean == pytest.approx([1, 2], rel=1e-3)


def test_a_common_cause_shares_the_draw_of_any_member():
    pair = mss.parallel(PUMP, mss.Component("other", failure=1, repair=3))
    system = mss.common_cause(pair, ["pump", "other"], 1.0)
    result = mss.uncertainty(system, lambda one: mss.reliability(one, 1, 1e-9), DOUBT, draws=16)
    assert list(result.shares) == ["pump, other failure"]
    drawn = mss.uncertainty(system, failures, DOUBT, draws=16).samples
    assert (drawn[:, 0] == drawn[:, 1]).all()
    assert 1 - result.samples == pytest.approx(1e-9 * drawn[:, 0], rel=1e-4)
    with pytest.raises(mss.ModelError, match=r"given twice.*common cause"):
        mss.uncertainty(system, down, DOUBT | {"other": DOUBT["pump"]})


def test_spares_and_tests_are_kept():
    lamps = mss.standby(mss.Component("pump", failure=1).copies(2), switch=0.9)
    life = mss.uncertainty(lamps, lambda one: mss.mean_time_to_failure(one, 1), DOUBT, draws=64)
    assert life.mean == pytest.approx(1.9 * math.log(3) / 2, rel=0.01)
    valve = mss.Component("pump", failure=1).tested(1e-4)
    assert mss.uncertainty(valve, down, DOUBT, draws=64).mean == pytest.approx(1e-4, rel=0.01)


def test_a_lifetime_is_stretched_to_the_drawn_rate():
    pump = mss.Component("pump", failure=mss.Weibull(5, 3))
    result = mss.uncertainty(
        pump, lambda one: [one.rates[FAILURE].shape, 1 / one.rates[FAILURE].mean], DOUBT, draws=128
    )
    assert result.mean == pytest.approx([3, 2], rel=0.002)
    assert "keeps its shape" in result.notes[0]


def test_rivals_get_the_same_draws():
    rivals = [PUMP, mss.parallel(PUMP.copies(2))]
    samples = mss.uncertainty(rivals, lambda a, b: [down(a), down(b)], DOUBT, draws=32).samples
    assert samples[:, 1] == pytest.approx(samples[:, 0] ** 2)
    assert np.ptp(samples[:, 0]) > 0.1


@pytest.mark.parametrize("rival", [mss.scale_rates(PUMP, "pump", 0.5), PUMP.with_standby()])
def test_a_draw_does_not_wipe_out_the_difference_between_rivals(rival):
    with pytest.raises(mss.ModelError, match="the systems differ"):
        mss.uncertainty([PUMP, rival], lambda a, b: down(a) - down(b), DOUBT)


def test_a_band_over_time():
    times, pump = np.array([0, 0.5, 1]), mss.Component("pump", failure=1)
    result = mss.uncertainty(pump, lambda p, t: mss.solve(p, t).availability(1), DOUBT, t=times)
    assert result.t.tolist() == times.tolist() and result.samples.shape == (1024, 3)
    ends = np.exp(-np.outer([2.5, 1.5], times))
    assert np.array(result.interval(0.5)) == pytest.approx(ends, rel=0.005)
    assert "t = 0.5: mean 0.383" in repr(result)


def test_yes_or_no_gives_a_chance():
    result = mss.uncertainty(PUMP, lambda pump: pump.rates[FAILURE] > 2.5, DOUBT)
    assert result.mean == 0.25


def test_the_sampling_error_is_honest_and_beats_plain_sampling():
    errors, misses = [], []
    for seed in range(150):
        samples = np.prod(stats.gamma(5).ppf(sobol_points(256, 2, seed)), axis=1)
        errors.append(mean_error(samples))
        misses.append(samples.mean() - 25)
    assert np.mean(np.square(errors)) ** 0.5 == pytest.approx(np.std(misses), rel=0.2)
    assert 0.88 <= np.mean(np.abs(misses) < stats.t(7).ppf(0.975) * np.array(errors)) <= 0.99
    assert np.std(misses) < math.sqrt(30**2 - 25**2) / 16 / 3


def test_shares_match_ishigami_s_function():
    """Its first-order indices are 0.3139, 0.4424 and 0; the rest is joint."""
    system = mss.series(mss.Component(name, failure=1) for name in "xyz")
    calls = []

    def question(system):
        x, y, z = calls.append(0) or np.array(failures(system)) - math.pi
        return math.sin(x) + 7 * math.sin(y) ** 2 + 0.1 * z**4 * math.sin(x)

    rates = {name: {FAILURE: stats.uniform(0, 2 * math.pi)} for name in "xyz"}
    result = mss.uncertainty(system, question, rates)
    assert list(result.shares) == ["y failure", "x failure", "z failure"]
    assert list(result.shares.values()) == pytest.approx([0.4424, 0.3139, 0], abs=0.04)
    assert len(calls) == 1024


def test_shares_of_a_product_of_lognormals():
    variances = np.array([0.3, 0.1, 0.02])
    points = sobol_points(1024, 3, 0)
    shares = variance_shares(points, np.exp(stats.norm.ppf(points) @ variances**0.5), "abc")
    wanted = np.expm1(variances) / np.expm1(variances.sum())
    assert list(shares.values()) == pytest.approx(wanted, abs=0.03)


@pytest.mark.parametrize("rates", [40, 500])
def test_the_one_rate_that_matters_is_found_among_many(rates):
    points = sobol_points(1024, rates, 0)
    shares = variance_shares(points, 1e-200 * (2 * points[:, 30] + points[:, 5]), range(rates))
    assert list(shares)[:2] == [30, 5]
    assert shares[30] / shares[5] == pytest.approx(4, rel=0.25)
    assert sum(shares.values()) <= 1 + 1e-12


def test_too_few_draws_rank_nothing():
    parts = [mss.Component(name, failure=1) for name in "abcdefghi"]
    rates = dict.fromkeys("abcdefghi", DOUBT["pump"])
    result = mss.uncertainty(mss.series(parts), down, rates, draws=16)
    assert result.shares == {} and "draws=18" in repr(result)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("draws", [16, 17, 100])
def test_a_seed_fixes_any_number_of_draws(draws):
    first, again, other = (
        mss.uncertainty(PUMP, down, DOUBT, draws=draws, seed=seed).samples for seed in (3, 3, 4)
    )
    assert len(set(first)) == draws
    assert first.tolist() == again.tolist() != other.tolist()


def test_notes_tell_of_a_constant_answer_and_of_a_wild_mean():
    result = mss.uncertainty(PUMP, lambda _: down(PUMP), DOUBT, draws=16)
    assert result.shares == {"pump failure": 0} and "same answer" in result.notes[0]
    wild = {"pump": {FAILURE: stats.gamma(0.5)}}
    assert "Trust the interval" in repr(mss.uncertainty(PUMP, lambda p: 1 / failures(p)[0], wild))
    assert mss.uncertainty(PUMP, failures, wild).notes == ()


def test_the_text_tells_close_ends_apart():
    result = mss.uncertainty(PUMP, lambda pump: 1 - 1e-6 * pump.rates[FAILURE], DOUBT)
    low, high = map(float, repr(result).splitlines()[1].split("interval ")[1].split(" to "))
    assert [1 - low, 1 - high] == pytest.approx([2.9e-6, 1.1e-6], rel=0.01)


def test_progress_only_rises():
    seen = []
    with watching(seen.append):
        mss.uncertainty(mss.parallel(PUMP.copies(3)), down, DOUBT, draws=16)
    assert seen == sorted(seen) and set(seen) == {n / 16 for n in range(16)}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"system": "pump"}, "not a system"),
        ({"system": []}, "not a system"),
        ({"question": 0.9}, "not a function"),
        ({"question": mss.solve}, "must return a number"),
        ({"question": lambda _: None}, "gave None"),
        ({"question": lambda _: {"a": 1}}, "must return a number"),
        ({"question": lambda _: math.inf}, "gave inf for draw 1"),
        ({"question": lambda p: [0] * round(p.rates[FAILURE])}, "shapes"),
        ({"question": lambda system, t: 0}, "give t=times"),
        ({"t": [1, 2]}, r"lambda system, t:"),
        ({"t": -1}, "not possible"),
        ({"draws": 5}, "draws is 5"),
        ({"seed": None}, "seed is None"),
        ({"rates": {}}, "no rate is uncertain"),
        ({"rates": {"pump": {FAILURE: 2}}}, "no rate is uncertain"),
        ({"rates": stats.gamma(2)}, "estimate_rates"),
        ({"rates": {"pmp": DOUBT["pump"]}}, r"no component 'pmp', only \['pump'\]"),
        ({"rates": {"pump": stats.gamma(2)}}, "names no transition"),
        ({"rates": {"pump": {(2, 1): stats.gamma(2)}}}, r"no transition \(2, 1\)"),
        ({"rates": {"pump": {"failure": stats.gamma(2)}}}, "from_state, to_state"),
        ({"rates": {"pump": {FAILURE: stats.gamma}}}, "needs its parameters"),
        ({"rates": {"pump": {FAILURE: stats.gamma(-1)}}}, "Check its parameters"),
        ({"rates": {"pump": {FAILURE: stats.gamma([1, 2])}}}, "one number"),
        ({"rates": {"pump": {FAILURE: stats.norm(1, 1)}}}, "negative in 16%"),
        ({"rates": {"pump": {FAILURE: mss.Gamma(1, 2)}}}, "is a lifetime"),
        ({"rates": {"pump": {FAILURE: (1, 3)}}}, "give a distribution"),
    ],
)
def test_bad_input_names_its_cause(change, words):
    with pytest.raises(mss.ModelError, match=words):
        mss.uncertainty(**{"system": PUMP, "question": down, "rates": DOUBT} | change)


@pytest.mark.parametrize("probability", [0, 1, 90, "a"])
def test_a_bad_interval(probability):
    with pytest.raises(mss.ModelError, match="interval's probability"):
        mss.uncertainty(PUMP, down, DOUBT, draws=16).interval(probability)


@pytest.mark.parametrize(("draws", "size"), [(10**9, 1), (1024, 10**5)])
def test_too_many_numbers_are_refused_at_once(draws, size):
    with pytest.raises(mss.TooLargeError, match="fewer draws"):
        mss.uncertainty(PUMP, lambda _: np.zeros(size), DOUBT, draws=draws)


def test_a_rate_that_was_changed_on_purpose_is_noted():
    pump = mss.Component("pump", failure=1, repair=9)
    fit = mss.estimate_rates(mss.simulate(pump, 60, runs=1))
    fitted = fit.applied_to(pump)
    for system, is_noted in [(fitted, False), (mss.scale_rates(fitted, "pump", 2), True)]:
        found = mss.uncertainty(system, lambda one: mss.solve(one).availability(), fit, draws=16)
        assert any("scale_rates inside" in note for note in found.notes) == is_noted
