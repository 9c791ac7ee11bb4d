"""Numbers for people to read, and users' text kept as text in each kind of markup."""

import html
import re

_SUBSCRIPTS = str.maketrans("0123456789-", "₀₁₂₃₄₅₆₇₈₉₋")
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_CONTROLS = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def short_number(value: float, digits: int = 4) -> str:
    """A number to so many significant digits.

    >>> [short_number(value) for value in (1.5, 12345.6, 2.5e-7, float("inf"))]
    ['1.5', '12346', '2.5×10⁻⁷', '∞']
    """
    if 10**digits <= abs(value) < 1e7:
        return f"{value:.0f}"
    mantissa, _, exponent = f"{value:.{digits}g}".replace("inf", "∞").partition("e")
    return f"{mantissa}×10{superscript(int(exponent))}" if exponent else mantissa


def latex_number(value: float, digits: int = 4) -> str:
    r"""The same for a formula.

    >>> print(latex_number(2.5e-7))
    2.5\times10^{-7}
    """
    if 10**digits <= abs(value) < 1e7:
        return f"{value:.0f}"
    mantissa, _, exponent = f"{value:.{digits}g}".replace("inf", r"\infty").partition("e")
    return rf"{mantissa}\times10^{{{int(exponent)}}}" if exponent else mantissa


def duration_text(seconds: float) -> str:
    """A measured time.

    >>> duration_text(0.00042), duration_text(12.34)
    ('0.42 ms', '12 s')
    """
    return (
        f"{short_number(seconds, 2)} s" if seconds >= 1 else f"{short_number(1e3 * seconds, 2)} ms"
    )


def subscript(number: int | str) -> str:
    return str(number).translate(_SUBSCRIPTS)


def superscript(number: int | str) -> str:
    return str(number).translate(_SUPERSCRIPTS)


def rate_symbol(transition: tuple[int, int]) -> str:
    """λ for a step down and μ for a step up, from the first state to the second.

    >>> rate_symbol((2, 1)), rate_symbol((9, 10))
    ('λ₂₁', 'μ₉,₁₀')
    """
    before, after = transition
    comma = "," if max(transition) > 9 else ""
    return ("λ" if after < before else "μ") + subscript(f"{before}{comma}{after}")


def with_unit(label: str, unit: str) -> str:
    """An axis title: 'Time t (year)', or 'Time t' if the model states no unit."""
    return f"{label} ({unit})" if unit else label


def shorten(text: str, most: int) -> str:
    """At most `most` characters. The middle goes, since names often differ at the end."""
    if len(text) <= most:
        return text
    tail = most // 3
    return text[: most - tail - 1] + "…" + text[len(text) - tail :]


def html_text(text: str) -> str:
    """Text that stays text in HTML and SVG."""
    return html.escape(_CONTROLS.sub(" ", text))


def typeset_html_text(text: str) -> str:
    """Text that stays text in HTML which MathJax reads too. It finds no formula across tags."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html_text(text))


def plot_text(text: str) -> str:
    """Text that stays text in a plotly label, which knows tags, formulas and templates."""
    escaped = html.escape(_CONTROLS.sub(" ", text), quote=False)
    return escaped.replace("$", "&#36;").replace("%{", "&#37;{")


def unmarked(label: object) -> str:
    """What a plotly label says, on one line and without its tags."""
    text = "" if label is None else str(label)
    return html.unescape(re.sub("</?[a-z][^>]*>", "", text.replace("<br>", " "))).strip()
