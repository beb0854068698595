"""`python -m benchmarks.measure OUTPUT COMMAND...` prints the command's seconds and its largest process in KiB.

It is a small process of its own because Linux counts a parent's peak memory towards its child's.
"""

import resource
import subprocess
import sys
import time
from pathlib import Path

if __name__ == "__main__":
    with Path(sys.argv[1]).open("wb") as output:
        began = time.perf_counter()
        subprocess.run(sys.argv[2:], stdout=output, check=True)
        seconds = time.perf_counter() - began
    print(seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> (10 if sys.platform == "darwin" else 0))
