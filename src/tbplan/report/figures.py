"""The report's figures on their own: as Altair charts for notebooks, and as PNG, SVG and PDF files."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from tbplan.errors import InputError, suggest
from tbplan.progress import Progress, silent
from tbplan.report.blocks import Drawing, Figure, Key, Panel, Spec, pictures
from tbplan.report.charts.theme import MUTED, TEXT, THEME, data, field, layer, literal
from tbplan.report.drawings.canvas import width_of
from tbplan.report.sections import sections
from tbplan.report.wording import wrapped

if TYPE_CHECKING:
    import altair

    from tbplan.results.results import Results

FORMATS = ("png", "svg", "pdf")
_WIDTH = 720
_LINES = {"line": "M-2,-0.3H2V0.3H-2Z", "dashed": "M-2,-0.3H-0.4V0.3H-2ZM0.4,-0.3H2V0.3H0.4Z"}
_LINES["band"] = _LINES["line"]


def figures(results: Results) -> dict[str, altair.VConcatChart]:
    """Every chart of the report, by name."""
    import altair
    from altair.utils.schemapi import debug_mode

    def chart(spec: Spec) -> altair.VConcatChart:
        # `from_dict` would walk Altair's schema for every layer, which takes seconds a chart.
        parts = [
            (altair.LayerSpec if "layer" in p else altair.ConcatSpecGenericSpec)(**p) for p in spec["vconcat"]
        ]
        spec["vconcat"] = parts
        return altair.VConcatChart(**spec)

    with debug_mode(False):
        return {name: chart(standalone(f)) for name, f in _named(results).items() if isinstance(f, Figure)}


def export_figures(
    results: Results, folder: Path, formats: Iterable[str] = ("png",), progress: Progress = silent
) -> list[Path]:
    """Write every chart and diagram to `folder` in each format, and return the files."""
    import vl_convert

    wanted = list(dict.fromkeys(kind.strip().lower().removeprefix(".") for kind in formats))
    for kind in wanted:
        if kind not in FORMATS:
            raise InputError(f"Figures cannot be saved as '{kind}'.", suggest(kind, FORMATS))
    convert = {
        "svg": str.encode,
        "png": lambda svg: vl_convert.svg_to_png(svg, scale=2),
        "pdf": vl_convert.svg_to_pdf,
    }
    Path(folder).mkdir(parents=True, exist_ok=True)
    written = []
    named = _named(results)
    for done, (name, figure) in enumerate(named.items()):
        progress("Saving figures", done / len(named))
        svg = (
            figure.svg
            if isinstance(figure, Drawing)
            else vl_convert.vegalite_to_svg(standalone(figure), allowed_base_urls=[])
        )
        for kind in wanted:
            written.append(Path(folder) / f"{name}.{kind}")
            written[-1].write_bytes(convert[kind](svg))  # type: ignore[operator]
    progress("Saving figures", 1)
    return written


def _named(results: Results) -> dict[str, Figure | Drawing]:
    """Every picture under a name that is safe as a file name, and unique whatever the case."""
    named: dict[str, Figure | Drawing] = {}
    for picture in pictures([block for section in sections(results) for block in section.blocks]):
        name = stem = re.sub(r"[^\w-]+", "_", picture.name.lower())[:60].strip("_")
        copies = 1
        while name in named:
            copies += 1
            name = f"{stem}_{copies}"
        named[name] = picture
    return named


def standalone(figure: Figure) -> Spec:
    """A figure as one Vega-Lite specification, with the titles and legend that the page gives it in HTML."""
    parts = [_legend(figure.key)] if figure.key else []
    for group, members in groupby(figure.panels, lambda panel: panel.group):
        views = [_view(panel, figure.columns) for panel in members]
        heading = {"title": {"text": wrapped(group, 100), "fontSize": 13}} if group else {}
        parts.append({"concat": views, "columns": figure.columns, **heading})
    title = {
        "text": wrapped(figure.title, 85),
        "subtitle": wrapped(figure.caption, 125),
        "subtitleColor": MUTED,
        "fontSize": 15,
        "offset": 12,
    }
    return {"title": title, "vconcat": parts, "padding": 12, "config": THEME}


def _view(panel: Panel, columns: int) -> Spec:
    width = 420 if panel.narrow else _WIDTH // columns - 50
    title: Spec = {"text": wrapped(panel.title, width // 7), "frame": "group"}
    if panel.note:
        title |= {"subtitle": wrapped(panel.note, width // 6), "subtitleColor": MUTED, "subtitleFontSize": 11}
    return {**panel.spec, "width": width, **({"title": title} if panel.title else {})}


def _legend(keys: Iterable[Key]) -> Spec:
    """Entries set in lines, placed in pixels."""
    x, y, entries = 0.0, 8.0, []
    for key in keys:
        text = f"{key.number}  {key.label}" if key.mark == "number" else key.label
        indent = 0 if key.mark == "number" else 22
        width = indent + width_of([text], 11) + 14
        if x and x + width > _WIDTH:
            x, y = 0, y + 17
        entries.append(
            (
                x + 8,
                x + indent,
                y,
                text,
                key.colour if indent else "transparent",
                _LINES.get(key.mark, key.mark if indent else "circle"),
            )
        )
        x += width
    source = data(
        **dict(zip(("x", "left", "y", "text", "colour", "shape"), zip(*entries, strict=True), strict=True))
    )
    x_at, left_at, y_at = ({**field(name), "scale": None, "axis": None} for name in ("x", "left", "y"))
    marks = [
        layer(
            "point",
            {"x": x_at, "y": y_at, "color": literal("colour"), "shape": literal("shape")},
            filled=True,
            size=80,
            opacity=1,
        ),
        layer("text", {"x": left_at, "y": y_at, "text": TEXT}, align="left", fontSize=11, color=MUTED),
    ]
    return {**source, "width": max(x for _, x, *_ in entries) + 1, "height": y + 4, "layer": marks}
