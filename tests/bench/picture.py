"""Draws the README's picture from real results: picture.py BUILD OUT.png."""

import sys
from pathlib import Path

import numpy as np
from library import Library, Options
from matplotlib.image import imsave
from numpy.typing import NDArray
from shapes import blob, box, lathe, moved, sphere, turned
from workloads import Mesh

SIDE, SAMPLES = 400, 2
PALETTE = np.array([(235, 170, 70), (80, 145, 205), (215, 95, 85), (99, 180, 125), (160, 125, 200)])
LIGHT = np.array([-0.35, 0.55, 0.76])
Image = NDArray[np.float64]


def scenes() -> list[tuple[str, list[Mesh]]]:
    """A CAD part, a bitten scan and a crowd of cubes."""
    drill = lathe((0.45, 0.45), (-2, 2), (-2, 2), 24)
    drills = [Mesh(np.roll(drill.positions, k, axis=1), drill.triangles) for k in range(3)]
    corners = [(x, y, 0.8) for x in (-0.8, 0.8) for y in (-0.8, 0.8)]
    bites = [moved(sphere(0.36, 14), corner) for corner in corners]
    body = blob(56)
    centres = np.random.default_rng(4).choice(body.positions, 22, replace=False)
    scoops = [moved(turned(sphere(0.3, 16), i), at) for i, at in enumerate(centres)]
    return [
        ("difference", [box(1.6, 1.6, 1.6), *drills, *bites]),
        ("difference", [body, *scoops]),
        ("union", [turned(box(1.5, 1.5, 1.5), seed) for seed in range(10)]),
    ]


def seen(positions: Image) -> Image:
    """Pixels across and up, and depth towards the eye."""
    eye = np.array([0.47, -0.72, 0.48])
    eye /= np.linalg.norm(eye)
    right = np.cross((0, 0, 1), eye) / np.hypot(eye[0], eye[1])
    view = positions @ np.array([right, np.cross(eye, right), eye]).T
    return np.asarray((view / np.abs(view[:, :2]).max() * 0.47 + 0.5) * SIDE * SAMPLES)


def draw(mesh: Mesh, operands: NDArray[np.uint32]) -> Image:
    """Flat shades by operand, with every edge."""
    size = SIDE * SAMPLES
    image, depths = np.ones((size, size, 3)), np.full((size, size), -np.inf)
    for corners, operand in zip(seen(mesh.positions)[mesh.triangles], operands, strict=True):
        normal = np.cross(corners[1] - corners[0], corners[2] - corners[0])
        if normal[2] <= 1e-9:
            continue
        low, high = corners.min(axis=0).astype(int), corners.max(axis=0).astype(int) + 1
        area = np.s_[low[1] : high[1] + 1, low[0] : high[0] + 1]
        y, x = np.mgrid[area]
        starts = np.roll(corners, -1, axis=0)[:, :, None, None]
        edges = np.roll(corners, -2, axis=0)[:, :, None, None] - starts
        weights = edges[:, 0] * (y - starts[:, 1]) - edges[:, 1] * (x - starts[:, 0])
        to_edge = (weights / np.hypot(edges[:, 0], edges[:, 1])).min(axis=0)
        depth = np.tensordot(corners[:, 2], weights, 1) / normal[2]
        shown = (to_edge >= 0) & (depth > depths[area])
        shade = 0.55 + 0.5 * max(0, normal @ LIGHT / np.linalg.norm(normal))
        ink = np.where(to_edge[shown] < 0.5, 0.55, 1)[:, None]
        depths[area][shown] = depth[shown]
        image[area][shown] = PALETTE[operand % len(PALETTE)] / 255 * shade * ink
    return np.asarray(image[::-1].reshape(SIDE, SAMPLES, SIDE, SAMPLES, 3).mean(axis=(1, 3)))


def main(build: Path, output: Path) -> None:
    """One panel for each scene."""
    library = Library(build, 1)
    panels = []
    for operation, meshes in scenes():
        packed = [
            Mesh(np.ascontiguousarray(positions, np.float64), triangles.astype(np.uint32))
            for positions, triangles in meshes
        ]
        handles = [library.mesh(mesh) for mesh in packed]
        result, report = library.operate(operation, handles, library.init(Options, "options"))
        sources = library.c.meshfix_mesh_source_operands(result)
        operands = np.ctypeslib.as_array(sources, (report.triangles,))
        panels.append(draw(library.arrays(result), operands))
    imsave(output, np.clip(np.hstack(panels), 0, 1), metadata={"Software": ""})


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
