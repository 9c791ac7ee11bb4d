"""The numbers of lesson 17, by closed forms for its sawmill."""

from mssteach.teaching.project.student import MOST_WORDS

GIVEN = "31 60 100 6000 2760 200 15000 90% 15%"
PRICES = {"nothing": 0, "saw": 90_000, "planer": 15_000, "service": 80_000}
SAW, PLANER = 5 / 50, 2 / 100


def hours(saws=(SAW, SAW), planers=(PLANER,)):
    """From each machine's chance of being down."""
    none = all_planers = 1
    for down in saws:
        none *= down
    for down in planers:
        all_planers *= down
    one = sum(none / down * (1 - down) for down in saws)
    return 8760 - (1 - all_planers) * (6000 * (1 - none) + 2760 * (1 - none - one))


def computed():
    now, saw, planer = hours(), hours([SAW] * 3), hours(planers=[PLANER] * 2)
    short = {"nothing": now, "saw": saw, "planer": planer}
    short["service"] = hours([5 / 95] * 2, [2 / 198])
    costs = {offer: PRICES[offer] + 200 * short[offer] for offer in PRICES}
    assert sorted(costs, key=costs.get)[:2] == ["planer", "saw"]
    assert min(short, key=short.get) == "saw"
    low, high = (1 - SAW**2) * (1 - PLANER), (1 - SAW) ** 2 * (1 - PLANER)
    assert round(2760 * (1 - high) / now * 4) == 3
    quicker, saws_alone = hours([5 / 95, SAW]), hours(planers=[0])
    assert round(now / (now - quicker)) == 5
    assert now < saws_alone + 8760 * PLANER < 1.02 * now
    crossing = (90_000 - 15_000) / (planer - saw)
    assert 200 < crossing < 200 * 1.15
    return {
        "0.1": SAW,
        "0.9": 1 - SAW,
        "0.02": PLANER,
        "0.98": 1 - PLANER,
        "0.9702": low,
        "0.7938": high,
        "179": 6000 * (1 - low),
        "569": 2760 * (1 - high),
        "8760": 6000 + 2760,
        "748": now,
        "584": saws_alone,
        "175": 8760 * PLANER,
        "0.08538": now / 8760,
        "0.06904": quicker / 8760,
        "0.0345": (now - 8760 + (1 - PLANER) * (6000 + 2760 * (1 - SAW))) / 8760,
        "0.933": 1 - saws_alone / 8760,
        "160": now - planer,
        "32000±500": 200 * (now - planer),
        "94": 15_000 / (now - planer),
        "227": crossing,
        "133000±500": costs["planer"],
        "141000±500": costs["saw"],
        "300": MOST_WORDS,
        "72.6": (60 * 6000 + 100 * 2760) / 8760,
        "1806": 8760 * (1 - high),
    }
