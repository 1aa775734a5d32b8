"""Run benchmark suites, store their results, and rewrite the tables and the plot in the docs."""

import argparse
import compileall
import os
import pkgutil
import sys
import time
from importlib import import_module
from pathlib import Path

import equikern
from benchmarks import publish, suites
from benchmarks.harness import Bench, MissingData

RESULTS = Path(__file__).parent / "results"
PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"


def _options() -> argparse.Namespace:
    known = [module.name for module in pkgutil.iter_modules(suites.__path__)]
    known = [name for name in known if not name.startswith("_")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help=f"default: all of {', '.join(known)}")
    add("--data", default=os.environ.get("EQUIKERN_DATA"), metavar="DIR", help="public instances")
    add("--limit-scale", type=float, default=1.0, metavar="X", help="multiply every time limit")
    add("--quick", action="store_true", help="try a few inputs a suite, and store nothing")
    add("--cores", type=int, nargs="+", metavar="N", help="the cores to run on; default: all")
    add("--publish-only", action="store_true", help="rewrite the docs from the stored results")
    options = parser.parse_args()
    if unknown := set(options.suites) - set(known):
        parser.error(
            f"no suite is named {', '.join(sorted(unknown))}; there are {', '.join(known)}"
        )
    if not set(options.cores or ()) <= os.sched_getaffinity(0):
        parser.error(f"the usable cores are {sorted(os.sched_getaffinity(0))}")
    if not options.limit_scale > 0:
        parser.error("--limit-scale must be positive")
    options.suites = [] if options.publish_only else options.suites or known
    return options


def _run_suite(name: str, bench: Bench) -> None:
    print(f"{name}:", file=sys.stderr, flush=True)
    start = time.monotonic()
    try:
        tables = import_module(f"{suites.__name__}.{name}").run(bench)
    except MissingData as cause:
        print(f"  skipped: {cause}", file=sys.stderr)
        return
    for table in tables:
        print(f"\n{table.name}\n\n{publish.block(table)}")
    if any(table.targets for table in tables):
        print(f"\n{publish.summary(tables)}")
    print(f"\n{name} took {time.monotonic() - start:.0f} s\n", flush=True)
    if not bench.quick:
        publish.store(RESULTS / f"{name}.json", tables, publish.hardware(bench.cores))


def main() -> None:
    """Run the command."""
    options = _options()
    if options.cores:
        os.sched_setaffinity(0, options.cores)
    # An installed package has its bytecode, whatever PYTHONDONTWRITEBYTECODE says.
    compileall.compile_dir(Path(equikern.__file__).parent, quiet=1)
    data = Path(options.data).resolve() if options.data else None
    bench = Bench(data, options.limit_scale, options.quick)
    for name in options.suites:
        _run_suite(name, bench)
    if not options.quick and PAGE.exists():
        for name in publish.publish(RESULTS, PAGE):
            print(f"{PAGE.name} has no block <!-- table:{name} -->", file=sys.stderr)


if __name__ == "__main__":
    main()
