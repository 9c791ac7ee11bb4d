"""Exercises on the two ends of a project: a log as it is kept, and the worth of an offer."""

from mssteach.teaching.draws import Draw
from mssteach.teaching.question import Question


def book_repair_time(draw: Draw) -> Question:
    """The repair time in a stoppage book."""
    first, second, third = draw.sample(range(12, 90), 3)
    planned, so_far = draw.integer(3, 9), draw.integer(30, 120)
    finished = first + second + third
    down = finished + so_far
    return Question(
        "This is one machine's stoppage book. Estimate its mean time to repair, as $1/\\hat\\mu$."
        "\n\n| Stopped on | Hours out | Remark |\n|-|-|-|\n"
        f"| 4 March | {first} | bearing |\n| 11 May | {planned} | planned service |\n"
        f"| 2 July | {second} | jammed |\n| 2 July | {second} | Jammed |\n"
        f"| 19 October | {third} | motor |\n"
        f"| 20 December | {so_far} so far | gearbox, not mended when the book ends |",
        down / 3,
        unit="hours",
        mistakes={
            "**The open outage left out.** Its hours so far are time down.": finished / 3,
            "**The open outage counted as finished.** It adds time, but no repair.": down / 4,
            "**The planned stop counted.** It is not a repair of a failure.": (down + planned) / 4,
            "**One outage counted twice.** Two rows tell of the same jam.": (down + second) / 4,
            "**Every row counted.** One is planned, one is a repeat, and one is not yet over.": (
                (down + planned + second) / 6
            ),
        },
        hints=[
            "Strike out the row that is no failure, and the row that repeats another.",
            "Divide all the time down by the number of repairs that were finished.",
        ],
        solution="Leave out the planned service and the second row of 2 July. The time down is "
        f"${first} + {second} + {third} + {so_far} = {down}$ hours, and 3 repairs were finished. "
        f"So $1/\\hat\\mu = {down}/3 = {down / 3:.1f}$ hours.",
    )


def offer_overtakes(draw: Draw) -> Question:
    """When the dearer offer wins."""
    now, cheap, dear = (
        draw.integer(700, 900, 10),
        draw.integer(450, 600, 10),
        draw.integer(150, 350, 10),
    )
    low, high = draw.integer(10_000, 30_000, 1000), draw.integer(70_000, 120_000, 1000)
    answer = (high - low) / (cheap - dear)
    return Question(
        f"A plant is short for {now} hours a year. One offer costs {low:,} euros a year, and would "
        f"cut that to {cheap} hours. Another costs {high:,} euros a year, and would cut it to "
        f"{dear}. You can take only one. Above what penalty for each hour short is the dearer "
        "offer the better?",
        answer,
        unit="euros",
        mistakes={
            "**Compared with doing nothing.** There the dearer offer starts to pay, but the "
            "cheaper one is still better.": high / (now - dear),
            "That is where the cheaper offer starts to pay.": low / (now - cheap),
            "**The whole price taken.** Only the difference in price must be earned.": (
                high / (cheap - dear)
            ),
            "**Hours saved against today.** Count only those that the cheaper offer does not "
            "save.": (high - low) / (now - dear),
        },
        hints=[
            "Each offer's yearly cost is its price, plus the penalty times its hours short.",
            "Set the two costs equal, and solve for the penalty.",
        ],
        solution=f"The dearer offer costs {high - low:,} euros more, and saves {cheap - dear} "
        f"hours more. The two lines cross at ${high - low}/{cheap - dear} = {answer:.1f}$ euros.",
    )
