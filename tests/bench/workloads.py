"""Workloads: folders that hold the operands as OFF files, in order, and a file `op`."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

OPERATIONS = ("union", "intersection", "difference", "resolve")
PAIR = 2


class Mesh(NamedTuple):
    """Two arrays of three columns."""

    positions: NDArray[Any]
    triangles: NDArray[Any]

    def volume(self) -> float:
        """The signed volume, if the mesh is closed."""
        if len(self.triangles) == 0:
            return 0.0
        apex = self.positions[self.triangles[0, 0]]
        return sum(float(np.vdot(a - apex, normal)) for a, normal in self._faces()) / 6

    def area(self) -> float:
        """The sum of the areas of the triangles."""
        return sum(float(np.linalg.norm(normal, axis=1).sum()) for _, normal in self._faces()) / 2

    def _faces(self) -> Iterator[tuple[NDArray[Any], NDArray[Any]]]:
        """First corners and normals, a batch at a time to keep memory low."""
        batch = 1 << 14
        for start in range(0, len(self.triangles), batch):
            corners = self.positions[self.triangles[start : start + batch]].astype(np.float64)
            a, b, c = corners[:, 0], corners[:, 1], corners[:, 2]
            yield a, np.cross(b - a, c - a)


def merged(meshes: list[Mesh]) -> Mesh:
    """One soup of all the triangles."""
    if len(meshes) == 1:
        return meshes[0]
    starts = np.cumsum([0] + [len(mesh.positions) for mesh in meshes[:-1]]).tolist()
    return Mesh(
        np.concatenate([mesh.positions for mesh in meshes]),
        np.concatenate([m.triangles + start for m, start in zip(meshes, starts, strict=True)]),
    )


def read_off(path: Path) -> Mesh:
    """Reads a plain OFF file of triangles."""
    with path.open(encoding="ascii") as file:
        if file.readline().strip() != "OFF":
            message = f"{path} is not an OFF file"
            raise ValueError(message)
        vertex_count, face_count = (int(word) for word in file.readline().split()[:2])
        positions = np.loadtxt(file, dtype=np.float64, max_rows=vertex_count, ndmin=2)
        faces = np.loadtxt(file, dtype=np.uint32, max_rows=face_count, ndmin=2)
    if positions.shape != (vertex_count, 3) or faces.shape != (face_count, 4):
        message = f"{path} is cut short, or holds more than triangles"
        raise ValueError(message)
    return Mesh(positions, np.ascontiguousarray(faces[:, 1:]))


def write_off(path: Path, mesh: Mesh) -> None:
    """Writes every bit of the coordinates."""
    with path.open("w", encoding="ascii") as file:
        file.write(f"OFF\n{len(mesh.positions)} {len(mesh.triangles)} 0\n")
        np.savetxt(file, mesh.positions, fmt="%.17g")
        np.savetxt(file, mesh.triangles, fmt="3 %d %d %d")


@dataclass(frozen=True)
class Workload:
    """A folder of operands, whose arrays are cached so that each worker loads them quickly."""

    name: str
    operation: str
    files: tuple[Path, ...]
    cache: Path
    triangle_count: int

    @property
    def is_pair(self) -> bool:
        """Whether this is a boolean of two operands."""
        return self.operation != "resolve" and len(self.files) == PAIR

    def operands(self, real: DTypeLike = np.float64, index: DTypeLike = np.uint32) -> list[Mesh]:
        """The operands in the types that an engine takes without converting."""
        positions = np.load(self.cache / "positions.npy").astype(real, copy=False)
        triangles = np.load(self.cache / "triangles.npy").astype(index, copy=False)
        ends = np.load(self.cache / "ends.npy")[:-1]
        parts = zip(np.split(positions, ends[:, 0]), np.split(triangles, ends[:, 1]), strict=True)
        return [Mesh(*part) for part in parts]


def open_workload(folder: Path, caches: Path) -> Workload:
    """Parses the files, unless they are as they were when last cached."""
    operation = (folder / "op").read_text(encoding="ascii").strip()
    files = tuple(sorted(folder.resolve().glob("*.off")))
    if operation not in OPERATIONS or not files:
        message = f"{folder} needs OFF files, and one of {', '.join(OPERATIONS)} in `op`"
        raise ValueError(message)
    state = [(str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in files]
    cache = caches / f"{folder.name}-{hashlib.sha256(repr(state).encode()).hexdigest()[:12]}"
    if not (cache / "ends.npy").exists():
        meshes = [read_off(file) for file in files]
        cache.mkdir(parents=True, exist_ok=True)
        np.save(cache / "positions.npy", np.concatenate([mesh.positions for mesh in meshes]))
        np.save(cache / "triangles.npy", np.concatenate([mesh.triangles for mesh in meshes]))
        sizes = [(len(mesh.positions), len(mesh.triangles)) for mesh in meshes]
        np.save(cache / "ends.npy", np.cumsum(sizes, axis=0))
    return Workload(folder.name, operation, files, cache, int(np.load(cache / "ends.npy")[-1, 1]))
