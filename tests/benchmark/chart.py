"""A bar chart as SVG."""

from collections.abc import Sequence
from html import escape

WIDTH, LABELS, BARS, ROW = 640, 190, 380, 28
FONT = 'font-family="sans-serif" font-size="14" fill="#222"'


def bars(title: str, values: Sequence[tuple[str, float]]) -> str:
    """One bar for each label. Ours, which start with `prose`, are in colour."""
    height, longest = ROW * (len(values) + 2), max(value for _, value in values)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" {FONT}>',
        '<rect width="100%" height="100%" fill="#fff"/>',
        f'<text x="12" y="24" font-weight="bold">{escape(title)}</text>',
    ]
    for row, (label, value) in enumerate(sorted(values, key=lambda pair: pair[1])):
        top, length = ROW * row + 42, BARS * value / longest
        colour = "#2a6fdb" if label.startswith("prose") else "#9aa0a6"
        parts += [
            f'<text x="{LABELS - 10}" y="{top + 15}" text-anchor="end">{escape(label)}</text>',
            f'<rect x="{LABELS}" y="{top}" width="{length:.0f}" height="20" fill="{colour}"/>',
            f'<text x="{LABELS + length + 8:.0f}" y="{top + 15}">{value:.3g} s</text>',
        ]
    return "\n".join([*parts, "</svg>\n"])
