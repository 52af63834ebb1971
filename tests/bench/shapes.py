"""The default workloads, made from formulas and seeded random numbers."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from workloads import Mesh, merged, write_off


def lathe(radii: ArrayLike, heights: ArrayLike, poles: tuple[float, float], sides: int) -> Mesh:
    """Rings about the z axis from the bottom up, closed by a fan at each pole."""
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    x, y = (np.outer(np.asarray(radii), wave(angles)) for wave in (np.cos, np.sin))
    rings = np.column_stack([x.ravel(), y.ravel(), np.repeat(heights, sides)])
    here = np.arange(len(rings)).reshape(-1, sides)
    ahead = np.roll(here, -1, axis=1)
    bottom, top = np.full(sides, len(rings)), np.full(sides, len(rings) + 1)
    strips = [
        (here[:-1], ahead[:-1], ahead[1:]),
        (here[:-1], ahead[1:], here[1:]),
        (bottom, ahead[0], here[0]),
        (top, here[-1], ahead[-1]),
    ]
    triangles = np.concatenate([np.stack(strip, axis=-1).reshape(-1, 3) for strip in strips])
    return Mesh(np.vstack([rings, [[0, 0, pole] for pole in poles]]), triangles)


def sphere(radius: float, sides: int) -> Mesh:
    """About sides^2 triangles."""
    latitudes = np.linspace(-np.pi / 2, np.pi / 2, sides // 2 + 1)[1:-1]
    return lathe(radius * np.cos(latitudes), radius * np.sin(latitudes), (-radius, radius), sides)


def blob(sides: int) -> Mesh:
    """A bumpy sphere, which stands in for a scan."""
    positions, triangles = sphere(1, sides)
    bumps = 0.2 * np.sin(5 * positions + 1).prod(axis=1) + 0.02 * np.sin(23 * positions).sum(axis=1)
    return Mesh(positions * (1 + bumps[:, None]), triangles)


def box(x: float, y: float, z: float) -> Mesh:
    """Centred on the origin."""
    corners = [[i, j, k] for k in (-z, z) for j in (-y, y) for i in (-x, x)]
    quads = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
    triangles = [triangle for a, b, c, d in quads for triangle in ((a, b, c), (a, c, d))]
    return Mesh(np.array(corners) / 2, np.array(triangles))


def moved(mesh: Mesh, offset: ArrayLike) -> Mesh:
    """A translated copy."""
    return Mesh(mesh.positions + np.asarray(offset), mesh.triangles)


def rotation(seed: int, reach: float = 2) -> NDArray[np.float64]:
    """A random rotation by about `reach` radians: the Cayley transform of a skew matrix."""
    skew = np.cross(np.eye(3), np.random.default_rng(seed).uniform(-reach, reach, 3) / 2)
    return np.linalg.solve(np.eye(3) - skew, np.eye(3) + skew).astype(np.float64)


def turned(mesh: Mesh, seed: int, reach: float = 2) -> Mesh:
    """A copy under rotation()."""
    return Mesh(mesh.positions @ rotation(seed, reach).T, mesh.triangles)


def blob_pair(sides: int) -> list[Mesh]:
    """Two large meshes that cross along a short curve."""
    return [blob(sides), moved(turned(blob(sides), 1), (0.6, 0.3, 0.2))]


def drilled_plate() -> list[Mesh]:
    """Holes whose ends are flush with the faces of the plate."""
    drill = lathe((0.4, 0.4), (-0.5, 0.5), (-0.5, 0.5), 32)
    places = [(x - 4.5, y - 4.5, 0) for x in range(10) for y in range(10)]
    return [box(10, 10, 1), *(moved(drill, place) for place in places)]


def bitten_blob() -> list[Mesh]:
    """Many small tools on one large part."""
    body = blob(160)
    centres = np.random.default_rng(1).choice(body.positions, 100, replace=False)
    return [body, *(moved(turned(sphere(0.08, 16), i), at) for i, at in enumerate(centres))]


def cubes(count: int) -> list[Mesh]:
    """Turned cubes with one centre, so that every two cross."""
    return [turned(box(1, 1, 1), seed) for seed in range(count)]


GENERATORS: dict[str, tuple[str, Callable[[], list[Mesh]]]] = {
    "blobs-8k": ("difference", lambda: blob_pair(64)),
    "blobs-200k": ("union", lambda: blob_pair(316)),
    "nudged-100k": ("intersection", lambda: [blob(224), turned(blob(224), 1, 0.04)]),
    "plate-100": ("difference", drilled_plate),
    "bites-100": ("difference", bitten_blob),
    "cubes-50": ("intersection", lambda: cubes(50)),
    "soup-blobs-x4": ("resolve", lambda: [merged([turned(blob(160), i, 0.1) for i in range(4)])]),
    "soup-cubes-12": ("resolve", lambda: [merged(cubes(12))]),
}


def generate(root: Path) -> None:
    """Writes the workloads that are not yet there."""
    for name, (operation, make) in GENERATORS.items():
        folder = root / name
        if not (folder / "op").exists():
            folder.mkdir(parents=True, exist_ok=True)
            for index, mesh in enumerate(make()):
                write_off(folder / f"{index:04}.off", mesh)
            (folder / "op").write_text(operation + "\n", encoding="ascii")
