"""The same work in NumPy and SciPy. Each function reads a planar network, and returns the seconds that the work took."""
import time

import numpy as np
from scipy import linalg, sparse, spatial

LADDER = (1, 2, 5, 10, 20, 50)
RADII = np.geomspace(1, 4000, 60)


def timed(work):
    def run(path):
        table = np.genfromtxt(path, delimiter=",", names=True, usecols=("x_km", "y_km", "value", "percent_active"))
        places = np.column_stack([table["x_km"], table["y_km"]])
        start = time.perf_counter()
        work(places, np.log(table["value"]), table["percent_active"])
        return time.perf_counter() - start
    return run


@timed
def cv(places, z, active):
    tree = spatial.cKDTree(places)
    first, second = tree.query_pairs(4 * max(LADDER), output_type="ndarray").T
    squared = ((places[first] - places[second]) ** 2).sum(axis=1)
    columns = np.column_stack([active * z, active])
    for d0 in reversed(LADDER):
        inside = squared <= (4 * d0) ** 2
        first, second, squared = first[inside], second[inside], squared[inside]
        upper = sparse.coo_matrix((np.exp(squared / (-2 * d0 * d0)), (first, second)), shape=(len(z), len(z)))
        sums = upper @ columns + upper.T @ columns
        estimated = sums[:, 1] > 0
        np.average((sums[estimated, 0] / sums[estimated, 1] - z[estimated]) ** 2, weights=active[estimated])


@timed
def lv(places, z, _):
    distances = spatial.distance.cdist(places, places)
    for radius in RADII:
        disks = (distances <= radius).astype(float)
        size, total = (disks @ np.column_stack([np.ones_like(z), z])).T
        mean = total / size
        inverse, weighted = (disks @ np.column_stack([1 / size, z / size])).T
        (z * z - 2 * mean * weighted + mean * mean * inverse).sum() / max((1 - 1 / size).sum(), 1e-9)


@timed
def krige(places, z, _):
    def covariance(a, b):
        return 0.05 * np.exp(spatial.distance.cdist(a, b) / -60)
    sides = (np.linspace(low, high, 200) for low, high in zip(places.min(axis=0), places.max(axis=0)))
    cells = np.column_stack([axis.ravel() for axis in np.meshgrid(*sides)])
    factor = linalg.cholesky(covariance(places, places) + 0.02 * np.eye(len(z)), lower=True)
    ones, white = linalg.solve_triangular(factor, np.column_stack([np.ones_like(z), z]), lower=True).T
    mean = ones @ white / (ones @ ones)
    for part in np.array_split(cells, 20):
        v = linalg.solve_triangular(factor, covariance(part, places).T, lower=True, overwrite_b=True, check_finite=False)
        mean + (white - mean * ones) @ v, np.sqrt(0.07 - np.einsum("ij,ij->j", v, v) + (1 - ones @ v) ** 2 / (ones @ ones))
