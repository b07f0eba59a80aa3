"""Times ducc0's spherical harmonic transforms as a baseline of the rows `transform`.

It takes scalars from Gauss-Legendre nodes to the harmonics and back, many maps to a call.
"""

import json
import statistics
import sys
from pathlib import Path
from typing import Any

import ducc0
import numpy as np
from pystencils_peer import seconds_of

MAPS = 64


def measure(degree: int) -> dict[str, Any]:
    rings, azimuths = degree + 1, 2 * degree + 1
    geometry = {
        "theta": ducc0.misc.GL_thetas(rings),
        "nphi": np.full(rings, azimuths, dtype=np.uint64),
        "phi0": np.zeros(rings),
        "ringstart": np.arange(rings, dtype=np.uint64) * np.uint64(azimuths),
        "lmax": degree,
        "spin": 0,
    }
    weights = np.repeat(ducc0.misc.GL_weights(rings, azimuths), azimuths)
    maps = np.ones((MAPS, 1, rings * azimuths))

    def project() -> Any:
        modes = ducc0.sht.adjoint_synthesis(map=maps * weights, **geometry)
        return ducc0.sht.synthesis(alm=modes, **geometry)

    if not np.allclose(project(), maps):
        sys.exit("error: the transforms of ducc0 do not keep a constant")
    times = [1e9 * seconds_of(project) / maps.size for _ in range(3)]
    row = {"name": f"transform/degree:{degree}/vs:ducc0", "threads": 1, "flops": 0, "bytes": 0}
    return row | {"ns": statistics.median(times), "best_ns": min(times)}


if __name__ == "__main__":
    file = Path(sys.argv[1])
    rows = json.loads(file.read_text())["results"] + [measure(n) for n in (4, 8, 16, 32, 48)]
    file.write_text(json.dumps({"results": rows}, indent=1) + "\n")
