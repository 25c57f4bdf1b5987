"""A line chart as SVG."""

from html import escape
from math import ceil, floor, log10

from reference.tools.demos.findings import Chart

_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 620, 36, 296
_COLOURS = "#c8781e", "#1f5fbf"


def _ticks(values: list[float]) -> list[float]:
    """Round numbers that span the values and zero, in at most eight steps."""
    low, high = min(0, *values), max(values) if max(values) > 0 else 1
    power = 10.0 ** floor(log10((high - low) / 8))
    step = next(power * n for n in (1, 2, 5, 10) if (high - low) / (power * n) <= 8)
    return [step * n for n in range(floor(low / step), ceil(high / step - 1e-9) + 1)]


def chart_svg(chart: Chart) -> str:
    """Draw a chart of one or two lines as an SVG element."""
    xs, ys = (_ticks([p[axis] for line in chart.lines.values() for p in line]) for axis in (0, 1))

    def place(x: float, y: float) -> tuple[float, float]:
        across, up = (x - xs[0]) / (xs[-1] - xs[0]), (y - ys[0]) / (ys[-1] - ys[0])
        left, top = _LEFT + across * (_RIGHT - _LEFT), _BOTTOM - up * (_BOTTOM - _TOP)
        return round(left, 1), round(top, 1)

    parts = [
        _text((_LEFT + _RIGHT) / 2, _BOTTOM + 38, chart.across),
        _text(_LEFT - 20, 18, chart.up),
    ]
    parts += [_text(place(x, 0)[0], _BOTTOM + 18, f"{x:g}") for x in xs]
    for y in ys:
        level = place(0, y)[1]
        parts.append(f'<path d="M{_LEFT} {level}H{_RIGHT}" stroke="#ddd"/>')
        parts.append(_text(_LEFT - 20, level + 4, f"{y:g}"))
    for index, ((name, line), colour) in enumerate(zip(chart.lines.items(), _COLOURS)):
        points = " ".join("{},{}".format(*place(*point)) for point in line)
        parts.append(
            f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>'
        )
        parts.append(_text(200 + 150 * index, 18, f"— {name}", colour))
    size = f'viewBox="0 0 {_RIGHT + 20} {_BOTTOM + 46}" width="{_RIGHT + 20}"'
    return f'<svg {size} font-size="13" text-anchor="middle" role="img">{"".join(parts)}</svg>'


def _text(x: float, y: float, label: str, colour: str = "#222") -> str:
    return f'<text x="{x}" y="{y}" fill="{colour}">{escape(label)}</text>'
