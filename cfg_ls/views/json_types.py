"""The shapes of the JSON that commands print."""

import math
from typing import Any

Json = dict[str, Any]


def count_json(count: int | float | None) -> int | float | str | None:
    return "infinite" if count == math.inf else count
