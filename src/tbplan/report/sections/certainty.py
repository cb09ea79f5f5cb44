"""How sure the choice is: the plane, acceptability, ranks, the tornado and the value of information."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tbplan.report import verdicts
from tbplan.report.blocks import (
    Block,
    Cell,
    Choice,
    Figure,
    Heading,
    Key,
    Panel,
    Paragraph,
    Section,
    Spec,
    Table,
)
from tbplan.report.charts.decisions import by_threshold, plane
from tbplan.report.charts.rows import bars, stacks
from tbplan.report.charts.theme import BLUE, INK, ORANGE, PALETTE, RULE, extent
from tbplan.report.digest import Digest, Row
from tbplan.report.sections.parts import (
    columns_for,
    scenario_labels,
    scenario_rows,
    starting_with,
    under_headings,
)
from tbplan.report.wording import capital, chance, known, listed, money, number, quoted

_QUADRANTS = {
    "cheaper_better": "Cheaper and better",
    "costlier_better": "Costlier and better",
    "cheaper_worse": "Cheaper and worse",
    "costlier_worse": "Costlier and worse",
    "same": "No difference",
}
_RANKS = {"Best": "#08306b", "Second": "#2b7bba", "Third": "#89bedc", "Fourth": "#d0e1f2", "Lower": "#c9c3ba"}
_MOST_BARS = 12
_MOST_POINTS = 4000


def certainty(digest: Digest) -> Section:
    if len(digest.results.economics) < 2:
        return Section("certainty", "")
    blocks = [*_plane(digest), *_acceptability(digest), *_ranks(digest)] if digest.uncertain else []
    return Section("certainty", "How sure is the choice?", blocks + _tornado(digest) + _information(digest))


def _plane(digest: Digest) -> list[Block]:
    stored = digest.results.tree["economics"]
    effect, cost = (stored[name].transpose("draw", "scenario").to_pandas() for name in ("effect", "cost"))
    effect, cost = (
        frame.sub(frame[digest.comparator], axis=0)[digest.alternatives] for frame in (effect, cost)
    )
    # One wild draw should not squeeze all the others into a corner.
    xs, ys = (extent(np.quantile(frame, [0.002, 0.998], axis=0), frame.mean()) for frame in (effect, cost))
    titles = digest.effect_title, digest.in_currency("Extra cost")
    most = min(500, _MOST_POINTS // len(digest.alternatives))
    panels = [
        Panel(
            plane(pd.DataFrame({"x": effect[name], "y": cost[name]}), xs, ys, digest.threshold, titles, most),
            digest.title(name),
            group=digest.group(name),
        )
        for name in digest.alternatives
    ]
    key = [Key("One draw", BLUE, "circle"), Key("Mean", INK, "diamond")]
    caption = f"Against {digest.named(digest.comparator)}. The wider the cloud, the less certain the result."
    if digest.threshold is not None:
        key.append(Key(digest.price(digest.threshold), INK, "dashed"))
        caption += " Draws below the dashed line are cost-effective."
    caption += f" Each panel shows {most:,} of the {digest.draws:,} draws." * (most < digest.draws)
    shares = digest.by_scenario("quadrants", against=digest.comparator)
    kept = [q for q in _QUADRANTS if q != "same" or any(row[q] for row in shares.values())]
    cells = {name: [chance(row[q]) for q in kept] for name, row in shares.items()}
    title = f"Share of draws in each quadrant, against {digest.named(digest.comparator)}"
    return [
        Figure("plane", "The cost-effectiveness plane", panels, caption, key, columns_for(len(panels))),
        Table(title, ["Scenario", *(_QUADRANTS[q] for q in kept)], scenario_rows(digest, cells)),
    ]


def _threshold_title(digest: Digest) -> str:
    return digest.in_currency(f"Threshold per {digest.effect_unit}")


def _best_by_threshold(digest: Digest) -> str:
    first, *steps = digest.rows("economics", status="frontier")
    later = [
        f"{digest.named(row['scenario'])} above {digest.money(row['icer'])}"
        for row in steps
        if known(row["icer"])
    ]
    if not later:
        return f"{digest.named(first['scenario'])} is the best value on average at every threshold."
    return (
        f"On average the best value is {digest.named(first['scenario'])} "
        f"at the lowest thresholds, then {listed(later)}."
    )


def _acceptability(digest: Digest) -> list[Block]:
    table = digest.table("acceptability").rename(columns={"chance_best": "value"})
    best = table[table["best"]].drop_duplicates("threshold")
    peaks = table.groupby("scenario")["value"].max() + table.groupby("scenario")["best"].any()
    drawn = peaks[peaks >= 0.02].nlargest(len(PALETTE)).index
    stretches = best.groupby((best["scenario"] != best["scenario"].shift()).cumsum())
    curves: list[tuple[pd.DataFrame, Spec]] = [
        (part, {"color": RULE, "strokeWidth": 11, "strokeCap": "round"}) for _, part in stretches
    ]
    key = []
    for i, name in enumerate(name for name in digest.ordered if name in drawn):
        style = {"color": PALETTE[i], "strokeWidth": 2, "strokeDash": [5, 3] if i % 2 else [1, 0]}
        curves.append((table[table["scenario"] == name], style))
        key.append(Key(digest.full_title(name), PALETTE[i], "dashed" if i % 2 else "line"))
    key.append(Key("Best on average (the acceptability frontier)", RULE))
    thresholds = digest.economics.get("thresholds") or []
    chart = by_threshold(
        curves, (_threshold_title(digest), "Chance of being the best value"), "share", thresholds
    )
    caption = "Dotted uprights mark the study's thresholds. " * bool(thresholds)
    caption += "Scenarios that are seldom best are not drawn." * (len(drawn) < len(peaks))
    return [
        Heading("Which is best at each threshold"),
        Paragraph(_best_by_threshold(digest)),
        Figure("acceptability", "Acceptability curves", [Panel(chart)], caption, key),
    ]


def _ranks(digest: Digest) -> list[Block]:
    options = []
    for among, label in (("all", "All scenarios"), ("alternatives", "The alternatives alone")):
        table = digest.table("ranks").loc[lambda ranks, among=among: ranks["among"] == among]  # type: ignore[misc]
        if table.empty or len(digest.scenarios) < 3:
            continue
        words = np.array(list(_RANKS))[np.minimum(table["rank"].to_numpy(int), len(_RANKS)) - 1]
        shares = table.groupby(["scenario", words])["share"].sum().unstack()
        names, parts = [n for n in digest.ordered if n in shares.index], [w for w in _RANKS if w in shares]
        colours = [_RANKS[word] for word in parts]
        panel = stacks(
            scenario_labels(digest, names),
            shares.loc[names, parts],
            colours,
            "Share of draws",
            chance,
            "share",
        )
        title = f"How often each scenario takes each rank, at {digest.price(table['threshold'].iloc[0])}"
        key = [Key(word, _RANKS[word]) for word in parts]
        options.append(
            (label, Figure(f"ranks_{among}", title, [panel], "Ranked by net benefit in each draw.", key))
        )
    return [Choice("Rank", options)] if options else []


def _tornado(digest: Digest) -> list[Block]:
    measure = "incremental_cost" if digest.threshold is None else "net_benefit"
    options = []
    for name in starting_with(digest, verdicts.favourite(digest), digest.alternatives):
        rows = digest.rows("tornado", scenario=name)
        ends = [[row[f"{measure}_{end}"] for end in ("low", "base", "high")] for row in rows]
        moving = [row for row, three in zip(rows, ends, strict=True) if np.ptp(three) > 1e-9 * abs(three[1])]
        if moving:
            options.append((digest.full_title(name), _tornado_figure(digest, name, moving, measure)))
    return [Heading("Which inputs matter most"), Choice("Scenario", options)] if options else []


def _tornado_figure(digest: Digest, name: str, rows: list[Row], measure: str) -> Figure:
    base, shown = rows[0][f"{measure}_base"], rows[:_MOST_BARS]
    labels = [
        f"{row['title']} ({number(row['setting_low'])}\u00a0to\u00a0{number(row['setting_high'])})"
        for row in shown
    ]
    pieces = []
    for i, row in enumerate(shown):
        low, high = row[f"{measure}_low"], row[f"{measure}_high"]
        same_side = (low - base) * (high - base) > 0
        pieces.append((i, base, low, ORANGE, digest.money(low), -int(same_side)))
        pieces.append((i, base, high, BLUE, digest.money(high), int(same_side)))
    what = "net benefit" if measure == "net_benefit" else "extra cost"
    table = pd.DataFrame(pieces, columns=["row", "start", "end", "colour", "tip", "slot"])
    panel = bars(pd.DataFrame({"label": labels}), table, digest.in_currency(capital(what)), origin=base)
    crossing = [
        quoted(row["title"])
        for row in rows
        if min(row[f"{measure}_{end}"] * base for end in ("low", "high")) < 0
    ]
    turn = (
        "whether it is better value than the comparator"
        if measure == "net_benefit"
        else "whether it saves money"
    )
    caption = (
        "Each bar moves one input across its range and holds the others, "
        f"from a {what} of {digest.money(base)}. "
    )
    caption += (
        f"On its own, each of these changes {turn}: {listed(crossing, 4)}."
        if crossing
        else f"No single input changes {turn}."
    )
    caption += f" The {len(shown)} widest of {len(rows)} bars are shown." * (len(rows) > len(shown))
    key = [Key("Input at its low end", ORANGE), Key("Input at its high end", BLUE)]
    return Figure(
        f"tornado_{name}", f"The {what} of {digest.named(name)}, one input at a time", [panel], caption, key
    )


def _information(digest: Digest) -> list[Block]:
    curve = digest.table("evpi")
    if curve.empty:
        return []
    blocks: list[Block] = [Heading("Is more research worth paying for?")]
    rows = digest.rows("value_of_information", threshold=digest.threshold)
    blocks.append(Paragraph(_worth(digest, rows)))
    if curve["value"].max() > 0:
        titles = _threshold_title(digest), digest.in_currency("Value of information")
        chart = by_threshold(
            [(curve, {"color": BLUE})], titles, "number", digest.economics.get("thresholds") or []
        )
        caption = (
            "The expected loss from choosing on today's evidence. It peaks where the best choice changes."
        )
        blocks.append(
            Figure("evpi", "The expected value of perfect information (EVPI)", [Panel(chart)], caption)
        )
    parts = [row for row in rows if row["kind"] != "all" and row["share"] >= 0.005]
    body = under_headings(
        (
            heading,
            [
                row["title"],
                Cell(
                    money(row["value"], digest.currency, 2),
                    f"± {money(row['standard_error'], digest.currency, 2)}",
                ),
                chance(row["share"]),
            ],
        )
        for kind, heading in (("group", "Groups of inputs"), ("parameter", "Single inputs"))
        for row in [part for part in parts if part["kind"] == kind][:_MOST_BARS]
    )
    note = (
        "± one standard error. The shares need not add up to 100%. "
        "Inputs worth next to nothing are not listed."
    )
    return [
        *blocks,
        Table(
            "The value of learning each input exactly (EVPPI)",
            ["Input", "Value", "Share of the EVPI"],
            body,
            note,
        ),
    ]


def _worth(digest: Digest, rows: list[Row]) -> str:
    whole = next((row for row in rows if row["kind"] == "all"), None)
    if whole is None:
        return "That depends on the threshold, which this study does not set."
    price = digest.price(whole["threshold"])
    if not whole["value"] > 0:
        return (
            f"At {price} the same scenario is best in every draw, "
            "so knowing these inputs better would not change the choice."
        )
    text = (
        f"At {price}, removing all uncertainty in the inputs would "
        f"be worth {money(whole['value'], digest.currency, 2)}, "
        "for the population and years costed here. No research on them is worth more to this decision."
    )
    top = next((row for row in rows if row["kind"] == "parameter" and known(row["share"])), None)
    if top and top["share"] >= 0.05 and top["value"] > 2 * top["standard_error"]:
        text += f" The input most worth learning is {quoted(top['title'])}."
    return text
