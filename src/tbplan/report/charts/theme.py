"""Colours, type and the pieces that every chart shares.

Users' text enters a chart only as data or as a title, never as a field name or within an expression.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tbplan.report.blocks import Spec
from tbplan.report.wording import wrapped

# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED, SKY, PINK, YELLOW = PALETTE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#56b4e9",
    "#cc79a7",
    "#d9c400",
)
INK, MUTED, GREY, RULE = "#1b2631", "#55616d", "#7d8791", "#e3e7eb"
FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"

THEME: Spec = {
    "font": FONT,
    "background": "white",
    "view": {"stroke": None},
    "axis": {
        "labelColor": MUTED,
        "labelFontSize": 11,
        "titleColor": MUTED,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "titlePadding": 8,
        "gridColor": RULE,
        "domainColor": "#b6bec6",
        "tickColor": "#b6bec6",
        "labelSeparation": 8,
        "tickCount": 5,
    },
    "axisY": {"domain": False, "ticks": False, "labelPadding": 6},
    "text": {"color": INK, "fontSize": 12, "lineBreak": "\n", "lineHeight": 14},
    "title": {"color": INK, "anchor": "start", "fontSize": 12},
}

_SHORT_NUMBER = (
    "abs(datum.value) >= 1e9 ? format(datum.value / 1e9, ',~g') + 'bn' : "
    "abs(datum.value) >= 1e6 ? format(datum.value / 1e6, '~g') + 'm' : format(datum.value, ',~g')"
)
_LABELS: dict[str, Spec] = {
    "number": {"labelExpr": _SHORT_NUMBER},
    "time": {"format": "~f", "grid": False},
    "percent": {"labelExpr": "format(datum.value, '~g') + '%'"},
    "share": {"format": ".0%"},
}


def _plain(values: ArrayLike) -> list[Any]:
    array = np.asarray(values)
    if array.dtype.kind != "f":
        return array.tolist()
    return [
        float(f"{value:.7g}") if finite else None
        for value, finite in zip(array.tolist(), np.isfinite(array), strict=True)
    ]


def data(**columns: ArrayLike) -> Spec:
    """The data of a chart or layer, stored by column, which takes a third of the room of rows."""
    values = {name: _plain(column) for name, column in columns.items()}
    return {"data": {"values": [values]}, "transform": [{"flatten": list(values)}]}


def field(name: str) -> Spec:
    return {"field": name, "type": "quantitative"}


def literal(name: str) -> Spec:
    """A channel whose column holds the colours or shapes themselves."""
    return {"field": name, "type": "nominal", "scale": None}


def axis(
    name: str,
    title: str = "",
    kind: str = "number",
    domain: tuple[float, float] | None = None,
    letters: int = 40,
    **scale: Any,
) -> Spec:
    """A position channel with its axis. `kind` is number, time, percent or share."""
    if kind == "time":
        scale = {"zero": False, "nice": False, **scale}
    if domain is not None:
        low, high = map(float, domain)
        scale = {"domain": [low, high if high > low else low + 1], "nice": kind != "time", **scale}
    labels = {"title": wrapped(title, letters) if title else None, **_LABELS[kind]}
    return {**field(name), "scale": scale, "axis": labels}


def layer(mark: str, encoding: Spec, source: Spec | None = None, **style: Any) -> Spec:
    """One kind of mark, on the chart's data unless `source` (from `data`) gives its own."""
    return {**(source or {}), "mark": {"type": mark, "aria": False, **style}, "encoding": encoding}


def extent(*columns: ArrayLike, zero: bool = True) -> tuple[float, float]:
    """The range of the finite values, for panels that share a scale."""
    values = np.concatenate([np.ravel(np.asarray(column, float)) for column in (*columns, [0.0] * zero)])
    values = values[np.isfinite(values)]
    values[np.abs(values) < 1e-9 * np.abs(values).max(initial=0)] = 0  # rounding must not add a negative tick
    return (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)


TEXT: Spec = {"field": "text", "type": "nominal"}
TIP: Spec = {"field": "tip", "type": "nominal"}
