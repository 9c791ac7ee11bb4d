"""Each plausible wrong answer is given its own cause, and naming it changes nobody's question."""

import hashlib
from functools import wraps

import pytest

from mssteach.teaching.bank import lesson_exercises, lesson_numbers
from mssteach.teaching.exercises import pose
from mssteach.teaching.marking import mark
from mssteach.teaching.question import answer_text, too_close
from tests.teaching import wrong_answers

EXERCISES = {name: one for n in lesson_numbers() for name, one in lesson_exercises(n).items()}


class Noting:
    """A draw that notes what it hands out."""

    def __init__(self, draw):
        self.draw, self.drawn, self.require = draw, [], draw.require

    def __getattr__(self, name):
        def noted(*arguments):
            self.drawn.append(getattr(self.draw, name)(*arguments))
            return self.drawn[-1]

        return noted


def attempts(name, seed):
    """The words wanted, and the verdict, for each wrong answer that differs from the right one."""

    @wraps(EXERCISES[name])
    def noted(draw):
        draws.append(Noting(draw))
        return EXERCISES[name](draws[-1])

    draws = []
    question = pose(noted, seed)
    if question.choices:
        return [("", mark(question, one)) for one in question.choices if one != question.answer]
    wrong = getattr(wrong_answers, name.replace("-", "_"))(*draws[-1].drawn)
    return [
        (words, mark(question, answer_text(question, value)))
        for words, value in wrong.items()
        if not too_close(question, value)
    ]


@pytest.mark.parametrize("name", EXERCISES)
def test_each_wrong_answer_is_told_its_cause(name):
    tried = [one for seed in range(12) for one in attempts(name, seed)]
    assert len(tried) >= 24
    assert {w for w, told in tried if told.outcome != "mistake" or w not in told.message} == set()


def digest(name):
    answers = [pose(EXERCISES[name], seed).answer for seed in range(40)]
    text = " ".join(one if isinstance(one, str) else f"{one * (1 + 1e-9):.6g}" for one in answers)
    return hashlib.sha256(text.encode()).hexdigest()[:8]


# Taken from the version whose sheets students hold.
PRINTED = {
    "tour-flow": "787f29e8",
    "tour-equations": "d46c5ac3",
    "pump-from-mean-times": "f4db4f87",
    "pump-soon-after-start": "7034d188",
    "boiler-in-the-long-run": "9eb2dce0",
    "collect-like-terms": "8af7c1fd",
    "series-bottleneck": "a25e651d",
    "pair-meets-demand": "cdca4cf5",
    "pipes-states": "6b074d8c",
    "pipes-availability": "27e74286",
    "pipes-transient": "17b4dfd9",
    "pipes-output": "40447256",
    "pipes-levels": "abc21da5",
    "feeder-direct-states": "4099fa5a",
    "conveyors-meet-demand": "49f62aa7",
    "pruning-bound": "38c926ed",
    "counting-states": "48ec9104",
    "counting-outflow": "5c0abcc9",
    "counting-reliability": "59b7d5b9",
    "spare-availability": "72af52a1",
    "spare-factor": "be9c2973",
    "spare-limit": "28d4a4ef",
    "count-paths": "2a9c6a47",
    "rig-cut": "cee9312e",
    "narrowest-class": "a7449c28",
    "stay-up": "997a7b2e",
    "stay-down": "e7e5fe8a",
    "cut-bound": "7bec22c1",
    "rate-with-censoring": "2d9033ad",
    "rate-from-order": "97effe97",
    "rate-from-visits": "907e3716",
    "station-reliability": "0224d180",
    "station-frequency": "0df29867",
    "station-first-failure": "4c39d568",
    "station-potential": "ef6dc7c5",
    "station-one-crew": "dbb2603d",
    "fleet-list-row": "57a95aeb",
    "shared-or-copied": "afd92c24",
    "bridge-by-cases": "51148c04",
    "power-hours": "85e8a1d9",
    "power-energy": "919aa47f",
    "wear-warranty": "2d49ac94",
    "wear-second-hand": "c9873af7",
    "wear-long-run": "dd115c5f",
    "wear-patched": "9fc4269b",
    "wear-from-a-log": "bc3fdeec",
    "shock-stops": "1dbd0db4",
    "crew-at-each-station": "a7f843f7",
    "proof-test-interval": "b3568223",
    "two-tested-valves": "3142724c",
    "third-tested-valve": "eedb6496",
    "design-hours": "752f2234",
    "beaten-design": "8263844c",
    "break-even-hour": "c3fd18bd",
    "seal-plan": "d0ed9c4c",
    "rate-never-seen": "11c399ca",
    "interval-for-the-plant": "4389e8b9",
    "mean-of-three-draws": "a4568b16",
    "worth-of-knowing": "90b42edb",
    "book-repair-time": "23d50cb8",
    "offer-overtakes": "2ffd111e",
}


@pytest.mark.parametrize("name", PRINTED)
def test_printed_sheets_keep_their_answers(name):
    assert digest(name) == PRINTED[name]
