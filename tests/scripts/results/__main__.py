"""Run experiments on real data, and put their tables into docs/results.md.

An experiment is a function in this package that takes the data folder and returns a list of
tables. A line such as `<!-- boolean.backgrounds -->` in the page says where they go, and is all
that registers it. The prose is written in the page itself.

Needs the extra `dev`, a C compiler, and Debian's tesseract-ocr, unpaper, fonts-liberation,
netpbm and djvulibre-bin.
"""

from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

from tests.helpers.markdown import table
from tests.scripts.results import cache, page


def main():
    parser = ArgumentParser("python -m tests.scripts.results", description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER")
    parser.add_argument(
        "--only",
        action="append",
        metavar="NAME",
        help="run this experiment or module, and keep the other tables as they are",
    )
    parser.add_argument("--cache", type=Path, metavar="DIR", help=cache.__doc__)
    parser.add_argument("--print", action="store_true", help="show the tables, and write nothing")
    options = parser.parse_args()
    if not (options.data / "more/dibco").is_dir():
        parser.error(f"{options.data} is not the data folder; docs/testing.md lists what it holds")
    marked = page.experiments(page.read())
    names = marked
    if options.only:
        names = [name for only in options.only for name in selected(only, marked)]
    for name in names:
        if name not in marked and not (options.print and "." in name):
            parser.error(f"docs/results.md marks no {name}; it has {', '.join(marked)}")
    cache.folder = options.cache
    for name in names:
        tables = experiment(name)(options.data)
        if options.print:
            print(*map(table, tables), sep="\n")
        else:
            page.write(page.with_tables(page.read(), name, tables))
    for fault in [] if options.print else page.faults(page.read()):
        print(fault)


def selected(only, marked):
    """The marked experiments of the module `only`, or else the experiment of that name."""
    return [name for name in marked if name.startswith(f"{only}.")] or [only]


def experiment(name):
    module, function = name.split(".")
    return getattr(import_module(f"tests.scripts.results.{module}"), function)


if __name__ == "__main__":
    main()
