"""Every operation, declared once. `operation.py` has their base class.

The commands and their `explain` commands are made from these declarations. The Python functions and
the conformance suite call them.
"""

from typing import Any

from reference.tools.operations import baselines, boolean, coding, context, grey, images, noise
from reference.tools.operations.operation import Operation

OPERATIONS: dict[str, type[Operation[Any]]] = {
    operation.name: operation
    for family in (boolean, grey, context, noise, coding, images)
    for operation in family.OPERATIONS
}

BASELINES: dict[str, type[Operation[Any]]] = {
    operation.name: operation for operation in baselines.OPERATIONS
}
