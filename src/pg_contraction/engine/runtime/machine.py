"""What this process may really use of the machine, container limits included."""

import math
import os
from collections.abc import Iterator

CGROUPS = "/sys/fs/cgroup"


def usable_cpus() -> int:
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = [_read(f"{folder}/cpu.max") for folder in _own_cgroups()]
    quotas.append(
        _read(f"{CGROUPS}/cpu/cpu.cfs_quota_us") + _read(f"{CGROUPS}/cpu/cpu.cfs_period_us")
    )
    for quota in quotas:
        if len(quota) == 2 and quota[0].isdigit():
            cpus = min(cpus, math.ceil(int(quota[0]) / int(quota[1])))
    return max(1, cpus)


def usable_memory() -> int:
    paths = [f"{folder}/memory.max" for folder in _own_cgroups()]
    paths.append(f"{CGROUPS}/memory/memory.limit_in_bytes")
    limits = [int(word) for path in paths for word in _read(path) if word.isdigit()]
    return min([os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), *limits])


def _own_cgroups() -> Iterator[str]:
    """Returns the folders of this process's version 2 control group and of its ancestors."""
    for entry in _read("/proc/self/cgroup"):
        if entry.startswith("0::"):
            parts = entry[3:].rstrip("/").split("/")
            for depth in range(len(parts)):
                yield CGROUPS + "/".join(parts[: depth + 1])


def _read(path: str) -> list[str]:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read().split()
    except OSError:
        return []
