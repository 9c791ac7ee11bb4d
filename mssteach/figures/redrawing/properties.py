"""Plotly's properties in matplotlib's terms, with a record of those that nothing has read."""

import html
import re
from collections.abc import Iterator
from typing import Any

from matplotlib.colors import to_rgba
from matplotlib.font_manager import fontManager

from mssteach.figures.style import Properties
from mssteach.figures.text import subscript, superscript

POINT = 0.75  # Points in one of the browser's pixels.
# These act on the pointer, or only on the room round things, which matplotlib works out itself.
UNSEEN = re.compile(
    r"hover.*|.*spike.*|uid|ids|meta|customdata|uirevision|dragmode|clickmode|modebar|fixedrange"
    r"|legendgroup|margin|automargin|autosize|standoff|pad|width|height|cliponaxis|constraintext"
    r"|shadow|minorloglabels|simplify|name|template|editable|transition"
)
_DASHES: dict[str, tuple[int, ...]] = {"dot": (1, 1), "dash": (3, 3), "longdash": (5, 5)}
_DASHES |= {"dashdot": (3, 1, 1, 1), "longdashdot": (5, 2, 1, 2)}

Colour = tuple[float, float, float, float]


class Part:
    """Some of a figure's properties, over the template's. It knows which have been read."""

    def __init__(self, own: Properties, usual: Properties, path: str, lacking: list[str]) -> None:
        self.own, self.usual, self.path, self.lacking = own, usual, path, lacking
        self._read, self._parts = set[str](), dict[str, Part]()

    def get(self, key: str, default: Any = None) -> Any:
        self._read.add(key)
        return self.own.get(key, self.usual.get(key, default))

    def __getitem__(self, key: str) -> "Part":
        if key not in self._parts:
            own, usual = self.own.get(key, {}), self.usual.get(key, {})
            self._parts[key] = Part(own, usual, f"{self.path}.{key}", self.lacking)
        return self._parts[key]

    def each(self, key: str, usual: Properties) -> Iterator["Part"]:
        """The visible ones of a list, such as the shapes."""
        for number, own in enumerate(self.get(key, ())):
            if own.get("visible", True) is True:
                self._parts[f"{key}{number}"] = Part(own, usual, key, self.lacking)
                self._parts[f"{key}{number}"].get("visible")
                yield self._parts[f"{key}{number}"]

    def choice(self, key: str, options: dict[Any, Any], default: Any) -> Any:
        """What `options` has for the value. Any other value is noted, and drawn as the default."""
        value = self.get(key, default)
        if not isinstance(value, str | bool | int | None) or value not in options:
            self.lack(key)
            value = default
        return options[value]

    def colour(self, key: str, default: Any) -> Any:
        """One colour, or a list of them."""
        value = self.get(key, default)
        try:
            if isinstance(value, str):
                return rgba(value)
            return value if value is default else [rgba(one) for one in value]
        except (ValueError, TypeError, AttributeError):  # Numbers on a colour scale, say.
            self.lack(key)
            return rgba(default) if isinstance(default, str) else default

    def lack(self, key: str) -> None:
        self.lacking.append(f"{self.path}.{key}")

    def unread(self) -> Iterator[str]:
        for key in self.own.keys() - self._read - self._parts.keys():
            if not UNSEEN.fullmatch(key):
                yield f"{self.path}.{key}"
        for part in self._parts.values():
            yield from part.unread()


def rgba(colour: str) -> Colour:
    if found := re.fullmatch(r"rgba?\((.*)\)", colour.replace(" ", "")):
        red, green, blue, opacity = [*map(float, found[1].split(",")), 1.0][:4]
        return red / 255, green / 255, blue / 255, opacity
    return to_rgba(colour.lower())


def stroke(line: Part, colour: Any, width: float = 2) -> Properties:
    """A line's colour, width and dashes. Plotly's dashes never shrink below those of 3 pixels."""
    width = line.get("width", width)
    steps = line.choice("dash", _DASHES | {"solid": ()}, "solid")
    dashes = (0, [step * max(width, 3) / width for step in steps]) if steps and width else "-"
    return {"color": line.colour("color", colour), "linewidth": width * POINT, "linestyle": dashes}


def lettering(font: Part, base: Properties, growth: float = 1) -> Properties:
    """Matplotlib's arguments for a text in this font; `base` has those of the text round it."""
    look = base | {"color": font.colour("color", base["color"]), "size": base["size"] * growth}
    if size := font.get("size"):
        look["size"] = size * POINT
    if family := font.get("family"):
        names = [name.strip(" '\"") for name in family.split(",")]
        look["family"] = names + base["family"]
        if not any(map(is_installed, names)):
            font.lacking.append(f"the font {family!r}")
    return look | {key: value for key in ("weight", "style") if (value := font.get(key))}


def is_installed(family: str) -> bool:
    names = {font.name.lower() for font in fontManager.ttflist}
    return family.lower() in {*names, "serif", "sans-serif", "monospace"}


def words(label: object, look: Properties, lacking: list[str]) -> tuple[str, Properties]:
    """A label without plotly's tags, and its look with what they say of the whole of it."""
    text = re.sub(r"<br\s*/?>", "\n", str(label))
    for tag, key, value in [("b", "weight", "bold"), ("i", "style", "italic")]:
        if whole := re.fullmatch(f"<{tag}>((?:(?!</{tag}>).)*)</{tag}>", text, re.DOTALL):
            text, look = whole[1], look | {key: value}
    for tag, moved in [("sub", subscript), ("sup", superscript)]:
        for inner in re.findall(rf"<{tag}>([\d-]+)</{tag}>", text):
            text = text.replace(f"<{tag}>{inner}</{tag}>", moved(inner))
    bare = re.sub(r"</?(b|i|s|u|em|strong|sub|sup|span|a)(\s[^>]*)?>", "", text)
    if bare != text or re.search(r"\$.+\$", text):
        lacking.append(f"the markup in {label!r}")
    return html.unescape(bare), look
