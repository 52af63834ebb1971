"""Booleans on NumPy arrays through ctypes, with no compiled binding.

LD_LIBRARY_PATH=build python3 examples/numpy_boolean.py
"""

import ctypes
from contextlib import ExitStack
from ctypes import POINTER, byref, c_double, c_int, c_size_t, c_uint32, c_void_p

import numpy as np
from numpy.typing import NDArray

Mesh = tuple[NDArray[np.float64], NDArray[np.uint32]]
UNION, INTERSECTION, DIFFERENCE, XOR = range(4)

library = ctypes.CDLL("libmeshfix.so.1")
library.meshfix_context_message.restype = ctypes.c_char_p
library.meshfix_mesh_vertex_count.restype = c_size_t
library.meshfix_mesh_triangle_count.restype = c_size_t
library.meshfix_mesh_positions.restype = POINTER(c_double)
library.meshfix_mesh_triangles.restype = POINTER(c_uint32)


def check(context: c_void_p, status: int) -> None:
    if status:
        raise RuntimeError(library.meshfix_context_message(context).decode(errors="replace"))


def to_handle(context: c_void_p, mesh: Mesh) -> c_void_p:
    arrays: list[object] = []
    for values, kind in zip(mesh, (np.float64, np.uint32), strict=True):
        rows = np.ascontiguousarray(values, kind).reshape(-1, 3)
        arrays += [rows.ctypes.data_as(c_void_p), c_size_t(len(rows))]
    handle = c_void_p()
    check(context, library.meshfix_mesh_from_arrays(context, *arrays, byref(handle)))
    return handle


def from_handle(handle: c_void_p) -> Mesh:
    """Copies the arrays, since they end with the handle."""
    vertices = library.meshfix_mesh_vertex_count(handle)
    triangles = library.meshfix_mesh_triangle_count(handle)
    if not triangles:
        return np.empty((0, 3), np.float64), np.empty((0, 3), np.uint32)
    return (
        np.ctypeslib.as_array(library.meshfix_mesh_positions(handle), (vertices, 3)).copy(),
        np.ctypeslib.as_array(library.meshfix_mesh_triangles(handle), (triangles, 3)).copy(),
    )


def boolean(operation: int, first: Mesh, second: Mesh) -> Mesh:
    context, result = c_void_p(), c_void_p()
    with ExitStack() as cleanup:
        check(context, library.meshfix_context_create(None, byref(context)))
        cleanup.callback(library.meshfix_context_release, context)
        operands = []
        for mesh in (first, second):
            operands.append(to_handle(context, mesh))
            cleanup.callback(library.meshfix_mesh_release, operands[-1])
        status = library.meshfix_boolean(
            context, c_int(operation), *operands, None, byref(result), None
        )
        check(context, status)
        cleanup.callback(library.meshfix_mesh_release, result)
        return from_handle(result)


def main() -> None:
    corners = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]], np.float64)
    faces = np.array([[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]], np.uint32)
    for name, operation in (("union", UNION), ("intersection", INTERSECTION)):
        positions, triangles = boolean(operation, (corners, faces), (-corners, faces[:, ::-1]))
        volume = np.linalg.det(positions[triangles]).sum() / 6
        print(f"{name}: {len(triangles)} triangles, volume {volume:.6g}")


if __name__ == "__main__":
    main()
