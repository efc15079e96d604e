"""What the benchmarks share: timing in one process, and Markdown tables for the docs."""

import statistics
import time


def best_time(function, repeats=3):
    """The shortest of several calls, in seconds, and what the last call returned."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def mean_times(functions, rounds):
    """Each function's mean time. They take turns, so that all meet the machine's slow spells."""
    times = [[best_time(function, 1)[0] for function in functions] for _ in range(rounds)]
    return [statistics.mean(column) for column in zip(*times, strict=True)]


def print_table(header, rows):
    """Print each row as soon as it is measured."""
    print("| " + " | ".join(header) + " |")
    print("|" + "---|" * len(header))
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)
    print()
