"""The papers' tables beside ours, and the planners' speed.

Usage: AGVSIM_TEST_DATA=DIR python -m tests.benchmarks.papers [PART ...]
"""

import sys
from importlib import import_module

PARTS = ("trees", "clusters", "depots", "chains", "best_known", "sizes", "shifts")

for part in sys.argv[1:] or PARTS:
    module = import_module(f"{__package__}.{part}")
    print(f"\n## {module.__doc__}\n")
    module.main()
