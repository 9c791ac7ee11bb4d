"""What is wrong with a panel or plot on a small screen, found by measuring its boxes."""

from playwright.sync_api import Locator, ViewportSize

PHONE, TABLET = ViewportSize(width=390, height=844), ViewportSize(width=820, height=1180)

_MEASURE = """panel => {
    const found = [], box = part => part.getBoundingClientRect();
    const all = (selector, within = panel) => [...within.querySelectorAll(selector)]
        .filter(part => box(part).width > 0 && getComputedStyle(part).visibility === 'visible');
    const name = part => (part.ariaLabel || part.textContent || part.className).slice(0, 40);
    const whole = box(panel);

    const targets = `button, input, select, textarea, summary, a[href], [role=slider],
        [role=button], .mss-picture [data-name]`;
    for (const part of all(targets)) {
        const {width, height} = box(part);
        if (Math.min(width, height) < 23.9) found.push(`small: ${name(part)} ${width}×${height}`);
    }

    if (whole.left < 0 || whole.right > innerWidth) found.push('wide: the panel');
    for (const part of [panel, ...all('.widget-box, .mss-bar, .mss-key, .mss-shelf')]) {
        if (part.scrollWidth > part.clientWidth + 1) found.push(`wide: ${part.className}`);
    }

    for (const graph of all('.mss-graph')) {
        const room = box(graph), shape = room.height / room.width;
        if (shape > 1.6 || shape < 0.25) found.push(`stretched: ${room.width}×${room.height}`);
        // Slanted labels have boxes that meet where their letters do not.
        const words = all(`.infolayer text, [class$=tick] text, .shape-label-text, .textpoint text,
            .bartext-outside, .modebar-btn`, graph)
            .filter(part => !/rotate\\(-?[346]/.test(part.getAttribute('transform')));
        words.forEach((part, i) => {
            const a = box(part);
            const out = Math.max(room.left - a.left, a.right - room.right,
                                 room.top - a.top, a.bottom - room.bottom);
            if (out > 2) found.push(`cut off: ${name(part)}`);
            for (const other of words.slice(0, i)) {
                const b = box(other);
                const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
                const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
                // A line's box has 3 px that no letter fills.
                const isUpright = /rotate\\(-?90/.test(part.getAttribute('transform'));
                const meets = isUpright ? across > 3 && down > 1 : across > 1 && down > 3;
                if (meets) found.push(`overprint: ${name(part)} | ${name(other)}`);
            }
        });
    }

    // Each slider, scrolled to within its own box, must share the screen with all the pictures.
    const screen = panel.closest('.jp-WindowedPanel-outer')?.clientHeight ?? innerHeight;
    for (const handle of all('[role=slider]')) {
        const controls = handle.closest('.mss-controls');
        if (controls) controls.scrollTop += box(handle).top - box(controls).top;
        const boxes = [handle, ...all('.mss-graph, .mss-picture, .mss-stage')].map(box);
        const span = Math.max(...boxes.map(b => b.bottom)) - Math.min(...boxes.map(b => b.top));
        if (span > screen) found.push(`apart: ${name(handle)} and its plot need ${span} px`);
        if (controls) controls.scrollTop = 0;
    }
    return found;
}"""


def misfits(panel: Locator) -> list[str]:
    """One line for each small target, overflow, overprint, and slider far from its plot."""
    return panel.evaluate(_MEASURE)
