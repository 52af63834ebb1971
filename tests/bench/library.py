"""The shared library through ctypes, as far as the benchmarks need it."""

import ctypes
import weakref
from collections.abc import Callable, Sequence
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from workloads import Mesh

FLOAT64, UINT32 = 0, 3
BOOLEANS = {"union": 0, "intersection": 1, "difference": 2}
RETURN_TYPES = {
    "context_message": c_char_p,
    "stage_name": c_char_p,
    "mesh_vertex_count": c_size_t,
    "mesh_triangle_count": c_size_t,
    "mesh_positions": POINTER(c_double),
    "mesh_triangles": POINTER(c_uint32),
    "mesh_source_operands": POINTER(c_uint32),
}


def fields(*groups: tuple[str, Any]) -> list[tuple[str, Any]]:
    """Structure fields from runs of names that share a type."""
    return [(name, kind) for names, kind in groups for name in names.split()]


class View(ctypes.Structure):
    """meshfix_view."""

    _fields_ = fields(("data", c_void_p), ("count stride", c_size_t), ("type", c_int))


class Operand(ctypes.Structure):
    """meshfix_operand."""

    _fields_ = fields(("mesh transform", c_void_p))


class ContextOptions(ctypes.Structure):
    """meshfix_context_options."""

    _fields_ = fields(
        ("size", c_size_t),
        ("allocate deallocate allocator_user", c_void_p),
        ("memory_limit", c_size_t),
        ("progress progress_user", c_void_p),
        ("threads", c_size_t),
    )


class MeshData(ctypes.Structure):
    """meshfix_mesh_data."""

    _fields_ = fields(
        ("size", c_size_t),
        ("positions indices face_sizes", View),
        ("channels", c_void_p),
        ("channel_count borrow", c_size_t),
        ("materials", c_void_p),
        ("material_count", c_size_t),
        ("textures", c_void_p),
    )


class Options(ctypes.Structure):
    """meshfix_options."""

    _fields_ = fields(
        ("size", c_size_t),
        ("precision method rounding fill open_rule grid_bits assume_clean", c_int),
        ("allow_uncertified manifold merge_coplanar", c_int),
        ("tolerance max_displacement", c_double),
    )


class Report(ctypes.Structure):
    """meshfix_report."""

    _fields_ = fields(
        ("size", c_size_t),
        ("method certified rounding_steps fell_back", c_int),
        ("displacement", c_double),
        ("fault_position", c_double * 3),
        ("vertices triangles rounding_faults remaining_faults", c_uint64),
        ("degenerate_faces duplicate_faces inverted_operands closed_operands", c_uint64),
        ("sheet_operands filled_holes flipped_faces negative_patches", c_uint64),
        ("input_triangles candidate_pairs colliding_pairs pruned_faces", c_uint64),
        ("exact_vertices exact_triangles rays", c_uint64),
        ("predicates_filtered predicates_refined predicates_exact peak_memory", c_uint64),
        ("seconds", c_double),
        ("stage_seconds", c_double * 16),
    )


Struct = TypeVar("Struct", bound=ctypes.Structure)


class Handle(c_void_p):
    """A pointer that is released when Python drops it."""

    keeps: object = None  # arrays that the library has borrowed

    def own(self, release: Callable[[c_void_p], object]) -> None:
        """Call once the library has filled the pointer in."""
        weakref.finalize(self, release, c_void_p(self.value))


class Library:
    """One context. Arguments that are not a C int must be given as ctypes values."""

    def __init__(self, build: Path, threads: int) -> None:
        self.c = ctypes.CDLL(str(build.resolve() / "libmeshfix.so"))
        for name, kind in RETURN_TYPES.items():
            getattr(self.c, f"meshfix_{name}").restype = kind
        options = self.init(ContextOptions, "context_options", threads=threads)
        self.context = Handle()
        if self.c.meshfix_context_create(byref(options), byref(self.context)):
            message = "cannot create a context"
            raise RuntimeError(message)
        self.context.own(self.c.meshfix_context_release)

    def init(self, kind: type[Struct], name: str, **values: object) -> Struct:
        """A struct from meshfix_NAME_init(), with some fields then set."""
        struct = kind()
        getattr(self.c, f"meshfix_{name}_init")(byref(struct), c_size_t(ctypes.sizeof(kind)))
        for field, value in values.items():
            setattr(struct, field, value)
        return struct

    def call(self, name: str, *arguments: object) -> None:
        """Calls meshfix_NAME(context, ...), and raises its message if it fails."""
        if getattr(self.c, f"meshfix_{name}")(self.context, *arguments):
            raise RuntimeError(self.c.meshfix_context_message(self.context).decode())

    def mesh(self, arrays: Mesh) -> Handle:
        """Borrows packed float64 positions and uint32 triangles."""
        positions = View(arrays.positions.ctypes.data, len(arrays.positions), 0, FLOAT64)
        indices = View(arrays.triangles.ctypes.data, arrays.triangles.size, 0, UINT32)
        data = self.init(MeshData, "mesh_data", positions=positions, indices=indices, borrow=1)
        mesh = Handle()
        self.call("mesh_create", byref(data), byref(mesh))
        mesh.own(self.c.meshfix_mesh_release)
        mesh.keeps = arrays
        return mesh

    def arrays(self, mesh: Handle) -> Mesh:
        """The mesh's own arrays, which last as long as the handle."""
        vertices = self.c.meshfix_mesh_vertex_count(mesh)
        triangles = self.c.meshfix_mesh_triangle_count(mesh)
        if triangles == 0:
            return Mesh(np.empty((0, 3)), np.empty((0, 3), np.uint32))
        return Mesh(
            np.ctypeslib.as_array(self.c.meshfix_mesh_positions(mesh), (vertices, 3)),
            np.ctypeslib.as_array(self.c.meshfix_mesh_triangles(mesh), (triangles, 3)),
        )

    def operate(
        self,
        operation: str,
        meshes: Sequence[Handle],
        options: Options,
        last_transform: NDArray[np.float64] | None = None,
    ) -> tuple[Handle, Report]:
        """A boolean or a resolve. The last operand may be placed by the rows of a matrix."""
        operands = (Operand * len(meshes))(*(Operand(mesh.value, None) for mesh in meshes))
        if last_transform is not None:
            operands[len(meshes) - 1].transform = last_transform.ctypes.data
        result, report = Handle(), self.init(Report, "report")
        arguments = (operands, c_size_t(len(meshes)), byref(options), byref(result), byref(report))
        if operation == "resolve":
            self.call("resolve", *arguments)
        else:
            self.call("boolean_many", BOOLEANS[operation], *arguments)
        result.own(self.c.meshfix_mesh_release)
        result.keeps = meshes
        return result, report

    def profile(self, report: Report) -> dict[str, float]:
        """The time in each stage, and the share of predicate calls that each stage settled."""
        profile = {}
        for stage, seconds in enumerate(report.stage_seconds):
            if seconds:
                profile[f"{self.c.meshfix_stage_name(stage).decode()} ms"] = 1e3 * seconds
        stages = ("filtered", "refined", "exact")
        calls = {stage: getattr(report, f"predicates_{stage}") for stage in stages}
        if total := sum(calls.values()):
            profile |= {f"{stage} %": 100 * count / total for stage, count in calls.items()}
        return profile
