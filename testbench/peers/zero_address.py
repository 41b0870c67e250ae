"""The chart of what pure zero-address code costs, and of how deep a nest need be."""

from math import ceil, log2

from chart import BAR, COLOURS, GAP, box, text

WIDTH, TOP = 860, 70
# Where each panel starts, and its width.
CYCLES, NESTS = (90, 380), (560, 250)
NEST_COLOURS = ("#0a3069", "#0969da", "#54aeff", "#b6dff5")

Rows = dict[str, dict[str, float]]


def legend(x: float, step: float, title: str, names: list[str], colours: tuple[str, ...]) -> str:
    """A panel's title, and its keys."""
    parts = [text(x, 22, title, size=14)]
    for place, (name, colour) in enumerate(zip(names, colours, strict=True)):
        left = x + step * place
        parts += [box(left, 35, BAR, BAR, colour), text(left + BAR + 5, 45, name)]
    return "\n".join(parts)


def draw(cycles: Rows, traffic: Rows) -> str:
    """For each program, the `cycles` of each code over fused code's, and each nest's `traffic`."""
    group = BAR * len(NEST_COLOURS) + GAP
    bottom = TOP + group * len(cycles)
    ratios = [ratio for row in cycles.values() for ratio in row.values()]
    least, most = -ceil(-log2(min(1, *ratios))), ceil(log2(max(ratios)))
    busiest = max(count for row in traffic.values() for count in row.values())

    def x_of(ratio: float) -> float:
        return CYCLES[0] + (log2(ratio) - least) / (most - least) * CYCLES[1]

    codes, nests = (list(next(iter(rows.values()))) for rows in (cycles, traffic))
    parts = [
        box(0, 0, WIDTH, bottom + 26, "#fff"),
        legend(CYCLES[0], 110, "Cycles over those of fused code (less is faster)", codes, COLOURS),
        legend(NESTS[0], 72, "Spills and fills in 100 pure instructions", nests, NEST_COLOURS),
    ]
    for ratio in (2.0**exponent for exponent in range(least, most + 1)):
        colour = "#57606a" if ratio == 1 else "#e1e4e8"
        parts.append(box(x_of(ratio) - 0.5, TOP - 8, 1, bottom - TOP + 4, colour))
        parts.append(text(x_of(ratio), bottom + 12, f"{ratio:g}×", "middle"))
    for row, name in enumerate(cycles):
        top = TOP + row * group
        parts.append(text(CYCLES[0] - 10, top + (group - GAP) / 2 + 4, name, "end"))
        for place, (ratio, colour) in enumerate(zip(cycles[name].values(), COLOURS, strict=True)):
            y = top + BAR / 2 + place * BAR
            start, end = sorted((x_of(1), x_of(ratio)))
            parts.append(box(start, y, end - start, BAR - 1, colour))
            parts.append(text(end + 4, y + BAR - 2, f"{ratio:.2f}", size=10))
        bars = zip(traffic[name].values(), NEST_COLOURS, strict=True)
        for place, (count, colour) in enumerate(bars):
            y, length = top + place * BAR, NESTS[1] * count / busiest
            label = "0" if count == 0 else "< 0.1" if count < 0.05 else f"{count:.1f}"
            parts.append(box(NESTS[0], y, max(length, 1), BAR - 1, colour))
            parts.append(text(NESTS[0] + length + 5, y + BAR - 2, label, size=10))
    size = f'width="{WIDTH}" height="{bottom + 26}" font-family="sans-serif" fill="#1f2328"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"])
