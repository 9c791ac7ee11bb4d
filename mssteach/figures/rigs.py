"""The two oil rigs of Natvig's offshore example, and the lists of their minimal vectors."""

from collections.abc import Mapping, Sequence

from mssteach.figures import svg
from mssteach.figures.style import EXACT, PASSIVE, SHORT, faint
from mssteach.model.vectors import Side, Vector
from mssteach.papers import natvig

_WIDTH, _HEIGHT = 108, 62  # Of a component's box.
_CORNERS = {"A1": (10, 36), "A2": (128, 36), "A3": (384, 36), "U": (256, 8), "L": (256, 176)}
_BUS = 140
_KEYS = {
    "paths": ("✓", EXACT, "of A1, A2, A3, U, L. ✓: no part is below its entry"),
    "cuts": ("✗", SHORT, "✗: no part is above its entry"),
}


def rig_diagram(levels: Mapping[str, float], side: Side, witness: Vector | None) -> str:
    """The power flows for these component levels, marking the components that `witness` names."""
    a1, a2, a3, u, cables = levels.values()
    spare, power = natvig.surplus(a1, a2, u), natvig.phi(a1, a2, a3, u, cables)
    running = {"A1": a1 * (u > 0), "A2": a2 * (u == 4), "A3": a3 * (u > 0)}
    shapes = [svg.box(0, 168, 620, 78, fill=faint(PASSIVE, 0.14), stroke="none")]
    for x, name in (2, "Rig 1, which keeps 50 MW"), (376, "Rig 2"):
        shapes += [
            svg.box(x, 8, 242, 152, stroke=svg.MUTED, radius=8),
            svg.text(x + 8, 22, name, 15, anchor="start", bold=True),
        ]
    for start, end in (244, 256), (364, 376):
        shapes.append(svg.wire([(start, 22), (end, 22)], svg.MUTED, dashed=True))
    for name, flow in running.items():
        x = _CORNERS[name][0] + _WIDTH // 2
        shapes += [_flow([(x, 98), (x, _BUS)], flow), _megawatts(x + 9, 119, flow, "start")]
    carried = spare * cables / 4
    shapes += [
        _flow([(64, _BUS), (182, _BUS)], running["A1"] + running["A2"]),
        _flow([(182, _BUS), (182, 207), (256, 207)], spare),
        svg.text(173, 190, f"{spare * natvig.MEGAWATTS:g} MW to spare", anchor="end"),
        _flow([(364, 207), (438, 207), (438, _BUS)], carried),
        svg.text(447, 190, f"{carried * natvig.MEGAWATTS:g} MW comes through", anchor="start"),
        _flow([(438, _BUS), (556, _BUS), (556, 98)], power),
        _gauge(502, 36, power),
        svg.text(556, 52, "Delivered", 14),
        _megawatts(556, 77, power, "middle", 20),
    ]
    idle = 0 if side == "paths" else 4  # The entry of a component that plays no part.
    for (name, level), entry in zip(levels.items(), witness or [idle] * 5, strict=True):
        mark = f"{'✓ ≥' if side == 'paths' else '✗ ≤'} {entry:g}" if entry != idle else ""
        shapes.append(_component(name, level, mark, _KEYS[side][1]))
    description = f"Two oil rigs joined by cables. Rig 2 gets {power * natvig.MEGAWATTS:g} MW."
    return svg.picture(620, 246, shapes, description)


def vector_lists(vectors: Mapping[Side, Sequence[Vector]], marked: Sequence[Vector]) -> str:
    """The minimal paths and cuts as HTML, with the marked ones standing out."""
    rows = []
    for side, listed in vectors.items():
        sign, colour, note = _KEYS[side]
        chips = []
        for vector in listed:
            look = f"border:2px solid {colour};background:{faint(colour)};font-weight:bold"
            look, lead = (look, sign + " ") if vector in marked else ("border:2px solid #8884", "")
            style = f"{look};border-radius:4px;padding:0 .2em;white-space:nowrap"
            chips.append(f'<span style="{style}">{lead}{vector_text(vector)}</span>')
        rows.append(
            f'<div><b>Minimal {side}</b> <span class="mss-note">{note}</span></div>'
            '<div style="display:flex;flex-wrap:wrap;gap:.2em;font-size:.9em">'
            f"{''.join(chips)}</div>"
        )
    return "".join(rows)


def vector_text(vector: Vector) -> str:
    return f"({', '.join(f'{level:g}' for level in vector)})"


def _component(name: str, level: float, mark: str, colour: str) -> str:
    x, y = _CORNERS[name]
    meaning = natvig.MEANINGS[name][natvig.LEVELS.index(level)]
    shapes = _gauge(x, y, level)
    if mark:
        shapes += svg.box(x, y, _WIDTH, _HEIGHT, fill="none", stroke=colour, thickness=4)
        shapes += svg.text(x + _WIDTH - 6, y + 20, mark, 14, anchor="end", bold=True)
    shapes += svg.text(x + 7, y + 20, f"{name} = {level:g}", 16, anchor="start", bold=True)
    shapes += svg.text(x + 7, y + 44, meaning, 14, anchor="start")
    shapes = svg.with_tooltip(shapes, f"Click to change {name}")
    return f'<g data-name="{name}" style="cursor:pointer;user-select:none">{shapes}</g>'


def _gauge(x: float, y: float, level: float) -> str:
    """A box that is filled from the bottom as far as the level goes."""
    height = _HEIGHT * level / 4
    filled = svg.box(x, y + _HEIGHT - height, _WIDTH, height, fill=faint(EXACT, 0.3), stroke="none")
    return svg.box(x, y, _WIDTH, _HEIGHT, dashed=not level) + filled


def _flow(points: Sequence[svg.Point], flow: float) -> str:
    if not flow:
        return svg.wire(points, svg.MUTED, dashed=True)
    return svg.wire(points, EXACT, 1.5 + 1.25 * min(flow, 4))


def _megawatts(x: float, y: float, level: float, anchor: str, size: float = 14) -> str:
    return svg.text(x, y, f"{level * natvig.MEGAWATTS:g} MW", size, anchor=anchor, bold=size > 14)
