"""What axe-core finds wrong with a page or a part of one, with all its rules on."""

from playwright.sync_api import Locator

from tools.downloads import axe


def faults(part: Locator) -> list[str]:
    """One line for each element that breaks a rule: the rule, the element and the reason."""
    if not part.page.evaluate("'axe' in window"):
        part.page.evaluate(f"() => {{{axe().read_text(encoding='utf-8')}}}")
    broken = part.evaluate(
        """async part => (await axe.run(part === document.documentElement ? document : part, {
            resultTypes: ['violations'], rules: {'target-size': {enabled: true}}})).violations"""
    )
    return [
        f"{rule['id']}: {node['html'][:200]} {' '.join(node['failureSummary'].split())}"
        for rule in broken
        for node in rule["nodes"]
    ]
