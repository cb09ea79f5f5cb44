"""Run benchmarks and print one Markdown table. A benchmark is a module here whose `run` yields Rows."""

import argparse
import importlib
import os
import pkgutil
import platform
from contextlib import suppress
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # times are per core, and idle BLAS threads spin


def processor():
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text(encoding="utf-8").splitlines()
        return next(line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    return platform.processor() or platform.machine()


def main():
    names = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)])]
    modules = {name: importlib.import_module(f"benchmarks.{name}") for name in names if name != "__main__"}
    modules = {name: module for name, module in modules.items() if hasattr(module, "run")}
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(modules)}; by default all")
    chosen = parser.parse_args().names or list(modules)
    if unknown := set(chosen) - set(modules):
        parser.error(f"no benchmark is called {', '.join(unknown)}; choose from {', '.join(modules)}")

    print(f"{processor()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Benchmark | What | Measured | Bar | Met |\n|---|---|---|---|---|", flush=True)
    missed = False
    for name in chosen:
        for row in modules[name].run():
            missed |= row.met is not None and not row.met
            met = "" if row.met is None else "yes" if row.met else "**no**"
            print(f"| `{name}` | {row.what} | {row.measured} | {row.bar} | {met} |", flush=True)
    raise SystemExit(int(missed))


if __name__ == "__main__":
    main()
