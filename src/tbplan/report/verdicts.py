"""Cost-effectiveness in words, for the findings and for the sections that give the detail."""

from __future__ import annotations

from tbplan.report.blocks import Cell
from tbplan.report.digest import Digest, Row
from tbplan.report.wording import chance, inline, known, listed, quoted


def against_comparator(digest: Digest, row: Row) -> str:
    """The cost per unit of effect, or words where a ratio would mislead."""
    ratio = digest.money(row["cost_per_effect"])
    return {
        "comparator": "Comparator",
        "dominant": "Dominates (cheaper and better)",
        "dominated": "Dominated (costlier and no better)",
        "cheaper and worse": f"Cheaper but worse (saves {ratio} for each one lost)",
        "same": "No difference",
    }.get(row["verdict"], ratio)


def best_value(rows: dict[str, Row]) -> str | None:
    """The scenario with the highest mean net benefit, if there is a threshold. The comparator wins a tie."""
    valued = [name for name, row in rows.items() if known(row["net_benefit"])]
    return max(
        valued, key=lambda n: (rows[n]["net_benefit"], rows[n]["verdict"] == "comparator"), default=None
    )


def favourite(digest: Digest) -> str:
    """The alternative that a figure about money shows first: the best value, else the one that does most."""
    best = best_value(digest.by_scenario("economics"))
    return best if best and best != digest.comparator else digest.leader


def choice(digest: Digest) -> str:
    """Which scenario to choose, and how sure that is."""
    rows = digest.by_scenario("economics")
    best = best_value(rows)
    if best is None or digest.threshold is None:
        return frontier(digest)
    row, price = rows[best], digest.price(digest.threshold)
    sure = f" It is the best choice in {chance(row['chance_best'])} of draws." if digest.uncertain else ""
    if best == digest.comparator:
        return f"At {price}, no alternative is better value than {digest.named(best)}.{sure}"

    def size(column: str) -> str:
        """A mean without its sign, rounded as in the tables."""
        return Cell.of_estimate(digest.mean_of(row, column)).text.removeprefix("−")

    cost, effect = row["incremental_cost"], row["incremental_effect"]
    spends = f"{'costs' if cost > 0 else 'saves'} {size('incremental_cost')}{' more' if cost > 0 else ''}"
    gains = f"{size('incremental_effect')} {'' if effect >= 0 else 'fewer '}{inline(digest.effect_title)}"
    return (
        f"At {price}, {digest.named(best)} is the best value. Against {digest.named(digest.comparator)} it "
        f"{spends}, with {gains}{digest.horizon}: a net benefit of {size('net_benefit')}.{sure}"
    )


def frontier(digest: Digest) -> str:
    """The efficient scenarios, cheapest first, and the price of each step."""
    first, *steps = digest.rows("economics", status="frontier")
    if not steps:
        return (
            f"{digest.named(first['scenario'])} dominates: "
            "no other scenario costs less or does more for health."
        )
    prices = (
        f"to {digest.named(row['scenario'])} costs {digest.price(row['icer'])}"
        for row in steps
        if known(row["icer"])
    )
    return f"{digest.named(first['scenario'])} costs least. Stepping up {'; from there '.join(prices)}."


def savings(digest: Digest) -> str:
    names = [digest.named(row["scenario"]) for row in digest.rows("economics", verdict="dominant")]
    if not names:
        return ""
    verbs = "saves money and improves" if len(names) == 1 else "save money and improve"
    return f"On average, {listed(names, most=4)} {verbs} health against {digest.named(digest.comparator)}."


def _standing(row: Row) -> str:
    if known(row["net_benefit"]) and row["verdict"] != "same":
        return "cost-effective" if row["net_benefit"] > 0 else "not cost-effective"
    words = {"dominant": "cheaper and better", "dominated": "costlier and no better", "same": "no different"}
    return words.get(row["verdict"]) or row["verdict"]


def variant_rows(digest: Digest) -> dict[str, dict[str, Row]]:
    """Each variant's rows by scenario, the main run's first."""
    found: dict[str, dict[str, Row]] = {}
    for row in digest.rows("variants"):
        found.setdefault(row["variant"], {})[row["scenario"]] = row
    return found


def variant_title(rows: dict[str, Row]) -> str:
    return next(iter(rows.values()))["variant_title"]


def variant_leader(digest: Digest, rows: dict[str, Row]) -> str | None:
    """The best value in a variant or, in a study with no costs, the option that averts most."""
    if digest.economics:
        return best_value(rows)
    counted = [name for name in digest.options if known(rows.get(name, {}).get("averted_q50"))]
    return max(counted, key=lambda name: rows[name]["averted_q50"], default=None)


def variant_changes(digest: Digest, main: dict[str, Row], rows: dict[str, Row]) -> list[str]:
    """How a variant's verdict differs from the main run's, among the scenarios that both have."""
    common = [name for name in main if name in rows]
    before, after = (variant_leader(digest, {name: run[name] for name in common}) for run in (main, rows))
    changes = []
    if before and after and before != after:
        changes.append(
            f"{digest.named(after)} {'becomes the best value' if digest.economics else 'averts most'}"
        )
    flipped: dict[str, list[str]] = {}
    for name in common:
        judged = all(isinstance(run[name]["verdict"], str) for run in (main, rows))
        if judged and name != digest.comparator and _standing(main[name]) != _standing(rows[name]):
            flipped.setdefault(_standing(rows[name]), []).append(digest.named(name))
    changes += [
        f"{listed(names, 3)} {'is' if len(names) == 1 else 'are'} now {word}".replace("now not", "no longer")
        for word, names in flipped.items()
    ]
    return changes


def robustness(digest: Digest) -> str:
    """Whether the verdict survives the variants."""
    others = variant_rows(digest)
    main = others.pop("", None)
    if not main or len(main) < 2 or not (digest.economics or (len(digest.options) > 1 and digest.averted)):
        return ""
    changes = ((variant_title(rows), variant_changes(digest, main, rows)) for rows in others.values())
    changed = [(quoted(title), change) for title, change in changes if change]
    subject = "The verdict" if digest.economics else "The scenario that averts most"
    every = {1: "the one variant", 2: "both variants"}.get(len(others), f"all {len(others)} variants")
    if not changed:
        return f"{subject} is the same in {every} tried."
    some = every if len(changed) == len(others) else f"{len(changed)} of the {len(others)} variants"
    title, change = changed[0]
    return (
        f"{subject} changes in {some} tried. "
        f"{'In' if len(changed) == 1 else 'For instance, in'} {title}, {'; '.join(change)}."
    )
