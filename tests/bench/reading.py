"""What the sections on reading files share. A workload is copied until it has three million
triangles and written once; each call then reads the file from the page cache.

Only the library welds the corners of STL. The peers run with all their processing turned off.
"""

import ctypes
import ctypes.util
import fcntl
import os
from ctypes import POINTER, byref, c_char_p, c_float, c_uint, c_void_p
from functools import partial
from importlib import import_module
from pathlib import Path

import numpy as np
from contest import Contestant, Job, Outcome, Section, Trial
from library import Handle, Library, fields
from numpy.typing import NDArray
from workloads import Mesh, merged

TRIANGLES = 3_000_000
WORKLOADS = ("blobs-200k", "scans-3m")


def stored(job: Job, extension: str) -> Path:
    """The file, which the first worker to get here writes."""
    path = job.workload.cache / f"reading.{extension}"
    with (job.workload.cache / "reading.lock").open("w", encoding="ascii") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            one = merged(job.workload.operands())
            step = np.ptp(one.positions, axis=0)
            copies = range(max(1, round(TRIANGLES / len(one.triangles))))
            whole = merged([Mesh(one.positions + i * step, one.triangles) for i in copies])
            library = Library(job.build, job.threads)
            library.call("write_file", library.mesh(whole), os.fsencode(path), None)
    return path


def size_of(positions: NDArray[np.floating]) -> float:
    """The diagonal of the bounding box, which does not depend on which vertices are shared."""
    return float(np.linalg.norm(np.ptp(positions, axis=0)))


def meshfix(extension: str, job: Job) -> Trial:
    """meshfix_read_file()."""
    path = os.fsencode(stored(job, extension))
    library = Library(job.build, job.threads)

    def trial(_: int) -> Outcome:
        mesh = Handle()
        library.call("read_file", path, None, byref(mesh))
        mesh.own(library.c.meshfix_mesh_release)
        arrays = library.arrays(mesh)
        return Outcome(lambda: size_of(arrays.positions), len(arrays.triangles), keeps=mesh)

    return trial


def trimesh(extension: str, job: Job) -> Trial:
    """load_mesh() without merging or validation."""
    path = stored(job, extension)
    load = import_module("trimesh").load_mesh

    def trial(_: int) -> Outcome:
        mesh = load(path, process=False)
        return Outcome(lambda: size_of(mesh.vertices), len(mesh.faces))

    return trial


class AssimpMesh(ctypes.Structure):
    """The start of aiMesh."""

    _fields_ = fields(("types vertex_count face_count", c_uint), ("positions", POINTER(c_float)))


class AssimpScene(ctypes.Structure):
    """The start of aiScene."""

    _fields_ = fields(
        ("flags", c_uint),
        ("root", c_void_p),
        ("mesh_count", c_uint),
        ("meshes", POINTER(POINTER(AssimpMesh))),
    )


def assimp(extension: str, job: Job) -> Trial:
    """aiImportFile() of the system's library, with no post-processing."""
    path = os.fsencode(stored(job, extension))
    library = ctypes.CDLL(ctypes.util.find_library("assimp") or "libassimp.so")
    library.aiImportFile.restype = Handle
    library.aiGetErrorString.restype = c_char_p

    def trial(_: int) -> Outcome:
        scene = library.aiImportFile(path, 0)
        if not scene:
            raise RuntimeError(library.aiGetErrorString().decode())
        scene.own(library.aiReleaseImport)
        mesh = AssimpScene.from_address(scene.value).meshes[0].contents
        positions = np.ctypeslib.as_array(mesh.positions, (mesh.vertex_count, 3))
        return Outcome(lambda: size_of(positions), mesh.face_count, keeps=scene)

    return trial


def section(title: str, extension: str) -> Section:
    """The race for one format."""
    ours = partial(meshfix, extension)
    return Section(
        f"Reading {title}, with the workload copied up to three million triangles",
        lambda workload: workload.name in WORKLOADS,
        (
            Contestant("meshfix", "meshfix", ours),
            Contestant("meshfix-1-thread", "meshfix", ours, threads=1),
            Contestant("trimesh", "trimesh", partial(trimesh, extension)),
            Contestant("assimp", "ctypes", partial(assimp, extension)),
        ),
    )
