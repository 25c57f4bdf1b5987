from tests.tools.cli.conftest import inkspec

__all__ = ["inkspec"]
