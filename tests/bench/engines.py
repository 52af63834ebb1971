"""Each engine's best call for a workload, with everything that it must build inside the clock.

An engine gets its arrays in the types that it takes without converting. A peer is imported by name,
in its own worker alone.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any, TypeVar

import numpy as np
from contest import Job, Outcome, Trial
from library import Handle, Library, Options, Report
from workloads import Mesh, merged

Solid = TypeVar("Solid")


def outcome(job: Job, mesh: Mesh, keeps: object = None) -> Outcome:
    """A soup is measured by its area, and a solid by its volume."""
    measure = mesh.area if job.workload.operation == "resolve" else mesh.volume
    return Outcome(measure, len(mesh.triangles), keeps=keeps)


def our_outcome(job: Job, library: Library, result: Handle, report: Report) -> Outcome:
    """The result's arrays are read in place."""
    plain = outcome(job, library.arrays(result), result)
    return replace(plain, profile=lambda: library.profile(report))


def balanced(combine: Callable[[Solid, Solid], Solid], solids: Sequence[Solid]) -> Solid:
    """Combines halves, which keeps the intermediate results few and small."""
    if len(solids) == 1:
        return solids[0]
    half = len(solids) // 2
    return combine(balanced(combine, solids[:half]), balanced(combine, solids[half:]))


def meshfix(job: Job, **settings: int) -> Trial:
    """Certified double output. `settings` are fields of meshfix_options."""
    library = Library(job.build, job.threads)
    options = library.init(Options, "options", **settings)
    operands = job.workload.operands()

    def trial(_: int) -> Outcome:
        meshes = [library.mesh(operand) for operand in operands]
        return our_outcome(job, library, *library.operate(job.workload.operation, meshes, options))

    return trial


def trueform_prepared(arrays: Mesh) -> Any:  # noqa: ANN401
    """With its tree and its adjacency."""
    mesh = import_module("trueform").Mesh(arrays.triangles.astype(np.int32), arrays.positions)
    mesh.build_tree()
    mesh.build_face_membership()
    mesh.build_manifold_edge_link()
    return mesh


def trueform_operate(job: Job, meshes: list[Any]) -> Outcome:
    """The call for two operands, or one graph for more."""
    tf = import_module("trueform")
    operation = job.workload.operation
    if operation == "resolve" and len(meshes) == 1:
        made = tf.polygon_arrangements(meshes[0])
    elif operation == "resolve":
        made = tf.mesh_arrangements(meshes, within=True)
    elif job.workload.is_pair:
        made = getattr(tf, f"boolean_{operation}")(*meshes)
    else:
        leaves = [tf.op(i) for i in range(len(meshes))]
        if operation == "difference" and len(leaves) > 1:
            expression = leaves[0] - balanced(operator.or_, leaves[1:])
        else:
            expression = balanced(operator.or_ if operation == "union" else operator.and_, leaves)
        graph = tf.CsgGraph(meshes)
        made = (graph.mesh(expression), graph)
    triangles, positions = made[0]
    return outcome(job, Mesh(positions, triangles), (made, meshes))


def trueform(job: Job) -> Trial:
    """Doubles and 32-bit indices, used in place."""
    tf = import_module("trueform")
    operands = job.workload.operands(index=np.int32)
    return lambda _: trueform_operate(job, [tf.Mesh(m.triangles, m.positions) for m in operands])


def manifold(job: Job) -> Trial:
    """One batch, in doubles."""
    m3 = import_module("manifold3d")
    kinds = {"union": "Add", "intersection": "Intersect", "difference": "Subtract"}
    kind = getattr(m3.OpType, kinds[job.workload.operation])
    operands = job.workload.operands(index=np.uint64)

    def trial(_: int) -> Outcome:
        solids = [m3.Manifold(m3.Mesh64(*operand)) for operand in operands]
        solid = m3.Manifold.batch_boolean(solids, kind)
        made = solid.to_mesh64()
        return outcome(job, Mesh(made.vert_properties, made.tri_verts), (made, solid, solids))

    return trial


def meshlib(job: Job) -> Trial:
    """Float32, its only precision. Only its union takes many operands at once."""
    mr, arrays = import_module("meshlib.mrmeshpy"), import_module("meshlib.mrmeshnumpy")
    kinds = {"union": "Union", "intersection": "Intersection", "difference": "DifferenceAB"}
    operation = job.workload.operation
    operands = job.workload.operands(np.float32, np.int32)

    def boolean(first: object, second: object) -> object:
        result = mr.boolean(first, second, getattr(mr.BooleanOperation, kinds[operation]))
        if not result.valid():
            raise RuntimeError(result.errorString)
        return result.mesh

    def unite(solids: list[Any]) -> object:
        if len(solids) == 1:
            return solids[0]
        pointers = mr.std_vector_Mesh_const_ptr()
        for solid in solids:
            pointers.append(solid)
        return mr.uniteManyMeshes(pointers)

    def trial(_: int) -> Outcome:
        first, *rest = solids = [arrays.meshFromFacesVerts(t, p) for p, t in operands]
        made: Any
        if operation == "difference" and rest:
            made = boolean(first, unite(rest))
        elif operation == "union" and len(rest) > 1:
            made = unite(solids)
        else:
            made = balanced(boolean, solids)
        mesh = Mesh(arrays.getNumpyVerts(made), arrays.getNumpyFaces(made.topology))
        return outcome(job, mesh, (made, solids))

    return trial


def libigl(job: Job) -> Trial:
    """An operand may cut itself, so all but the first go in as one, except to intersect."""
    cgal = import_module("igl.copyleft.cgal")
    operation = job.workload.operation
    operands = job.workload.operands(index=np.int64)
    kind = {"union": "union", "intersection": "intersect", "difference": "minus"}.get(operation)

    def boolean(first: Mesh, second: Mesh) -> Mesh:
        return Mesh(*cgal.mesh_boolean(*first, *second, type_str=kind)[:2])

    def trial(_: int) -> Outcome:
        if operation == "resolve":
            made = Mesh(*cgal.remesh_self_intersections(*merged(operands), stitch_all=True)[:2])
        elif operation == "intersection" or len(operands) == 1:
            made = balanced(boolean, operands)
        else:
            made = boolean(operands[0], merged(operands[1:]))
        return outcome(job, made)

    return trial
