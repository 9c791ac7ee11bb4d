"""What axe-core finds wrong with a page or a part of one, with all its rules on."""

from collections.abc import Callable

from playwright.sync_api import Locator

from tools.browser import each_tab
from tools.downloads import axe


def faults(part: Locator) -> list[str]:
    """One line for each element that breaks a rule: the rule, the element and the reason."""
    if not part.page.evaluate("'axe' in window"):
        part.page.evaluate(f"() => {{{axe().read_text(encoding='utf-8')}}}")
    broken = part.evaluate(
        """async part => (await axe.run(part === document.documentElement ? document : part, {
            preload: false, selectors: false,  // Neither finds a fault here, and both are slow.
            resultTypes: ['violations'], rules: {'target-size': {enabled: true}}})).violations"""
    )
    return [
        f"{rule['id']}: {node['html'][:200]} {' '.join(node['failureSummary'].split())}"
        for rule in broken
        for node in rule["nodes"]
    ]


def silent_plots(part: Locator) -> list[str]:
    """One line for each plot that gives a screen reader no sentence of four words or more."""
    names = part.locator(".mss-graph, .mss-stage canvas").evaluate_all(
        "plots => plots.map(plot => (plot.querySelector('[role=img]') ?? plot).ariaLabel ?? '')"
    )
    return [f"silent plot: {name!r}" for name in names if len(name.split()) < 4]


def barriers(panel: Locator, *checks: Callable[[Locator], list[str]]) -> list[str]:
    """The faults, the silent plots and what the other checks find, on each of a panel's tabs."""
    return [
        f"{tab}: {fault}"
        for tab in each_tab(panel)
        for check in (faults, silent_plots, *checks)
        for fault in check(panel)
    ]
