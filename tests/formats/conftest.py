from tests.cli.conftest import inkspec

__all__ = ["inkspec"]
