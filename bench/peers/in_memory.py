"""Usage: in_memory.py scipy|igraph IDS

Counts components with scipy, or blocks with igraph, and prints the count and the time as JSON.
IDS holds each edge as two little-endian int64s. Imports and loading are off the clock;
numbering the vertices and building the graph are on it.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Column = NDArray[np.intp]
Counter = Callable[[int, Column, Column], int]


def load_scipy() -> Counter:
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    def count_components(vertices: int, src: Column, dst: Column) -> int:
        present = np.ones(src.size, dtype=np.bool_)
        adjacency = coo_matrix((present, (src, dst)), shape=(vertices, vertices))
        count, _labels = connected_components(adjacency, directed=False)
        return int(count)

    return count_components


def load_igraph() -> Counter:
    from igraph import Graph, GraphBase

    def count_blocks(vertices: int, src: Column, dst: Column) -> int:
        graph = Graph(vertices, zip(src.tolist(), dst.tolist()))
        graph.simplify()
        # Graph's own method would go on to build a vertex cover in Python.
        return len(GraphBase.biconnected_components(graph, False))

    return count_blocks


def measure(counter: Counter, path: str) -> dict[str, float]:
    ids = np.fromfile(path, dtype="<i8")
    wall, cpu = time.perf_counter(), time.process_time()
    distinct, numbers = np.unique(ids, return_inverse=True)
    src, dst = numbers.reshape(-1, 2).T
    count = counter(distinct.size, src, dst)
    return {
        "count": count,
        "seconds": time.perf_counter() - wall,
        "cpu_seconds": time.process_time() - cpu,
    }


def main() -> None:
    loaders = {"scipy": load_scipy, "igraph": load_igraph}
    if len(sys.argv) != 3 or sys.argv[1] not in loaders:
        sys.exit(__doc__)
    print(json.dumps(measure(loaders[sys.argv[1]](), sys.argv[2])))


if __name__ == "__main__":
    main()
