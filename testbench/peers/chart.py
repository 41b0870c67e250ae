"""The chart of speed-ups over PicoRV32, as SVG that reads on light and dark pages."""

from math import ceil, floor, log2
from xml.sax.saxutils import escape

WIDTH, LEFT, RIGHT, TOP = 720, 80, 50, 64
BAR, GAP = 12, 12
COLOURS = ("#0969da", "#bf8700", "#8c959f")


def text(x: float, y: float, words: str, anchor: str = "start", size: int = 12) -> str:
    """A label."""
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="{size}"'
    return f"<text {place}>{escape(words)}</text>"


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    """A filled rectangle."""
    return f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{height}" fill="{colour}"/>'


def draw(speed_ups: dict[str, dict[str, float]]) -> str:
    """A group of bars for each kernel, and in it a bar for each core, on a scale of doublings."""
    cores = list(next(iter(speed_ups.values())))
    exponents = [log2(ratio) for ratios in speed_ups.values() for ratio in ratios.values()]
    least, most = min(0, floor(min(exponents))), ceil(max(exponents))
    group = BAR * len(cores) + GAP
    bottom = TOP + group * len(speed_ups)

    def x_of(ratio: float) -> float:
        return LEFT + (log2(ratio) - least) / (most - least) * (WIDTH - LEFT - RIGHT)

    parts = [box(0, 0, WIDTH, bottom + 30, "#fff")]
    parts.append(text(LEFT, 22, "PicoRV32's cycles over each core's (more is faster)", size=15))
    for place, (core, colour) in enumerate(zip(cores, COLOURS, strict=True)):
        x = LEFT + 130 * place
        parts += [box(x, 35, BAR, BAR, colour), text(x + BAR + 6, 45, core)]
    for ratio in (2.0**exponent for exponent in range(least, most + 1)):
        colour = "#57606a" if ratio == 1 else "#e1e4e8"
        parts.append(box(x_of(ratio) - 0.5, TOP - 6, 1, bottom - TOP + 6, colour))
        parts.append(text(x_of(ratio), bottom + 16, f"{ratio:g}×", "middle"))
    for row, (kernel, ratios) in enumerate(speed_ups.items()):
        parts.append(text(LEFT - 10, TOP + row * group + (group - GAP) / 2 + 4, kernel, "end"))
        for place, (ratio, colour) in enumerate(zip(ratios.values(), COLOURS, strict=True)):
            y = TOP + row * group + place * BAR
            start, end = sorted((x_of(1), x_of(ratio)))
            parts.append(box(start, y, end - start, BAR - 1, colour))
            parts.append(text(end + 4, y + BAR - 2, f"{ratio:.2f}", size=10))
    size = f'width="{WIDTH}" height="{bottom + 30}" font-family="sans-serif" fill="#1f2328"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"])
