"""What this process may use of the machine."""

import math
import os
from functools import cache
from pathlib import Path


@cache
def _container_quota() -> float:
    """The cores' worth of time that a control group allows, as `docker --cpus` sets it."""
    try:
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return math.ceil(int(quota) / int(period))
    except (OSError, ValueError):
        return math.inf


def usable_cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return int(min(allowed or 1, _container_quota()))
