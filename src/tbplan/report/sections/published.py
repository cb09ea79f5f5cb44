"""Published figures beside this run's, and what is not reproduced."""

from __future__ import annotations

from tbplan.report.blocks import Block, Bullets, Cell, Heading, Paragraph, Section, Table
from tbplan.report.digest import Digest, Row
from tbplan.report.sections.parts import under_headings, yes_or_no
from tbplan.report.wording import MISSING, capital, known, number, percent, sentence, span

_IN_PERCENT = ("fall", "percent_averted")


def published(digest: Digest) -> Section:
    rows = digest.rows("published")
    blocks: list[Block] = [Paragraph(_agreement(digest, rows))] if rows else []
    for kind, heading in (
        ("finding", "What the comparison shows"),
        ("not_reproduced", "What is not reproduced"),
    ):
        if notes := digest.notes(kind):
            blocks += [Heading(heading), Bullets(notes)]
    if rows:
        sources = list(dict.fromkeys(row["source"] for row in rows))
        body = under_headings(
            (row["source"], _cells(digest, row))
            for row in sorted(rows, key=lambda row: sources.index(row["source"]))
        )
        note = "This run: medians, or means for costs and effects, with 95% intervals." * digest.uncertain
        columns = ["Figure", "Published", "This run", "Difference", "In the published range"]
        blocks.append(Table("Published figures beside this run's", columns, body, note))
    return Section("published", "Comparison with the publication", blocks)


def _agreement(digest: Digest, rows: list[Row]) -> str:
    words = [f"Source: {sentence(digest.about['reference'])}"] if digest.about.get("reference") else []
    ranged = [row["within"] for row in rows if isinstance(row["within"], bool)]
    if ranged:
        words.append(
            "This run lies within the published range for "
            f"{sum(ranged)} of the {len(ranged)} figures that have one."
        )
    if digest.about.get("settings") or digest.about.get("variants"):
        words.append("This run changes some of the study's inputs, so differences are to be expected.")
    return " ".join(words)


def _amount(digest: Digest, row: Row, value: float, low: float, high: float, words: str) -> Cell:
    if row["measure"] == "goal_year":
        centre = digest.year(value) if known(value) else ""
        limits = f"{digest.year(low)} to {digest.year(high)}" if known(low) and known(high) else ""
    else:
        unit = "%" * (row["measure"] in _IN_PERCENT)
        centre, limits = number(value) + unit if known(value) else "", span(low, high, unit=unit)
    if not centre:
        return Cell(capital(words) or limits or MISSING, limits if words else "")
    return Cell(centre, "; ".join(filter(None, (limits, words))))


def _cells(digest: Digest, row: Row) -> list[str | Cell]:
    gap = row["percent_difference"]
    if not known(gap):
        difference = ""
    elif row["measure"] == "goal_year" or row["measure"] in _IN_PERCENT:
        apart = round(row["ours"] - row["value"], 1)
        difference = (
            f"{'+' * (apart > 0)}{number(apart, 2)} {'years' if row['measure'] == 'goal_year' else 'points'}"
        )
    else:
        difference = "+" * (gap >= 0.05) + percent(gap)
    return [
        Cell(row["title"], row["note"]),
        _amount(digest, row, row["value"], row["low"], row["high"], row["text"]),
        _amount(digest, row, row["ours"], row["ours_low"], row["ours_high"], row["ours_text"]),
        difference,
        yes_or_no(row["within"]),
    ]
