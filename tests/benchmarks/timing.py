"""What the benchmarks share."""

import gc
import statistics
import time

REPEATS = 7


def timed(work):
    gc.collect()
    began = time.perf_counter()
    result = work()
    return time.perf_counter() - began, result


def median_time(work, repeats=REPEATS):
    return statistics.median(timed(work)[0] for _ in range(repeats))


def table(heading, rows):
    lines = [heading, ["---"] * len(heading), *rows]
    print("\n".join(f"| {' | '.join(line)} |" for line in lines), end="\n\n", flush=True)
