"""Set up and run every high-burden country unedited, and print how well each fits.

    python -m benchmarks.countries DATA OUT [ISO3 ...] [--from community]

A country whose results are in OUT already is not run again.
"""

import argparse
import os
import sys
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # times are per core, and idle BLAS threads spin

# WHO's list for 2021 to 2025.
HIGH_BURDEN = (
    "AGO BGD BRA CAF CHN COD COG ETH GAB IDN IND KEN LBR LSO MMR "
    "MNG MOZ NAM NGA PAK PHL PNG PRK SLE THA TZA UGA VNM ZAF ZMB"
)
SERIES = {
    "incidence": "Incidence",
    "mortality": "Mortality",
    "notifications": "Notifications",
    "hiv_share": "HIV share",
}
HEADINGS = ["Country", *SERIES.values(), "Met", "Other misses", "R-hat", "ESS", "Solves", "Seconds"]
ENOUGH = 0.8


def results_of(country, data, folder, base):
    """The results, and the processor time that `run` took."""
    import tbplan

    study, seconds = folder / "study.yaml", folder / "seconds.txt"
    if not study.exists():
        tbplan.new(folder, base, country=country, data=data)
    if not seconds.exists():
        began = time.process_time()
        tbplan.run(study, folder / "results", workers=1)
        seconds.write_text(f"{time.process_time() - began:.0f}", encoding="utf-8")
    return tbplan.open_results(folder / "results"), seconds.read_text(encoding="utf-8")


def describe(results):
    """The cells of a country's row, and whether it meets the bar."""
    targets, parameters, calibration = results.targets, results.parameters, results.about["calibration"]
    hits = {name: targets.query("target == @name and time >= 2010")["hit"] for name in SERIES}
    met = all(len(hits[name]) and hits[name].mean() >= ENOUGH for name in ("incidence", "mortality"))
    others = targets[~targets["target"].isin(SERIES) & ~targets["hit"]]["target"].unique()
    return [
        results.about["title"].removeprefix("TB in "),
        *(f"{own.sum()}/{len(own)}" if len(own) else "" for own in hits.values()),
        "yes" if met else "**no**",
        ", ".join(f"`{name}`" for name in others),
        f"{parameters['r_hat'].max():.3f}" + ("" if calibration["converged"] else " **not converged**"),
        f"{parameters['ess_bulk'].min():,.0f}",
        f"{calibration['solves']:,}",
    ], met


def main():
    from tbplan import TbplanError

    parser = argparse.ArgumentParser("python -m benchmarks.countries")
    parser.add_argument("data", type=Path, help="the folder of downloads from WHO and the UN")
    parser.add_argument("out", type=Path, help="where each country's study and results go")
    parser.add_argument("countries", nargs="*", default=HIGH_BURDEN.split())
    parser.add_argument("--from", dest="base", default="national")
    options = parser.parse_args()

    print(f"| {' | '.join(HEADINGS)} |\n{'|---' * len(HEADINGS)}|", flush=True)
    verdicts = []
    for country in options.countries:
        try:
            results, seconds = results_of(country, options.data, options.out / country, options.base)
        except TbplanError as error:
            print(f"{country} was not run: {error}", file=sys.stderr)
            continue
        cells, met = describe(results)
        verdicts.append(met)
        print(f"| {' | '.join([*cells, seconds])} |", flush=True)
    print(
        f"\n{len(verdicts)} of {len(options.countries)} ran. In {sum(verdicts)}, median incidence "
        f"and mortality lie inside WHO's intervals in at least {ENOUGH:.0%} of the years from 2010 on."
    )


if __name__ == "__main__":
    main()
