"""`python -m reference` is the same as `inkspec`."""

from reference.tools.cli.main import run

if __name__ == "__main__":
    run()
