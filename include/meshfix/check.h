/* Faults and measures of a mesh, as it is, with equal positions taken as one vertex. */
#ifndef MESHFIX_CHECK_H
#define MESHFIX_CHECK_H

#include <meshfix/mesh.h>

MESHFIX_BEGIN

typedef enum meshfix_fault_kind {
    MESHFIX_FAULT_COLLISION = 0,         /* two faces meet beyond a shared corner or edge */
    MESHFIX_FAULT_DUPLICATE_FACE = 1,    /* two faces have the same corners, in any order */
    MESHFIX_FAULT_DEGENERATE_FACE = 2,   /* no area */
    MESHFIX_FAULT_OPEN_EDGE = 3,         /* more faces run along it one way than the other */
    MESHFIX_FAULT_MISORIENTED_EDGE = 4,  /* open, although its faces are even in number */
    MESHFIX_FAULT_NONMANIFOLD_EDGE = 5,  /* more than two faces */
    MESHFIX_FAULT_NONMANIFOLD_VERTEX = 6 /* its faces do not all hang together by edges at it */
} meshfix_fault_kind;

typedef struct meshfix_fault {
    meshfix_fault_kind kind;
    uint32_t faces[2];    /* MESHFIX_NONE where there are fewer */
    uint32_t vertices[2]; /* of an edge or a vertex, or MESHFIX_NONE */
    double position[3];   /* on the fault, to within rounding */
} meshfix_fault;

typedef struct meshfix_facts {
    size_t size;
    int32_t clean;  /* no colliding, duplicate or degenerate face */
    int32_t closed; /* faces run along every edge equally often in each direction */
    uint64_t vertices, edges, triangles; /* vertices that no face uses count nowhere */
    /* The number of faults of each kind. Duplicates count by pairs, as collisions do. */
    uint64_t colliding_pairs, duplicate_faces, degenerate_faces;
    uint64_t open_edges, misoriented_edges, nonmanifold_edges, nonmanifold_vertices;
    uint64_t components; /* sets of faces connected by edges */
    int64_t euler_characteristic;
    int64_t genus;       /* summed over components; -1 unless the mesh is an oriented manifold */
    double area, volume; /* the volume is signed, and means little unless closed */
    double lower[3], upper[3];
} meshfix_facts;

typedef struct meshfix_faults meshfix_faults;

/* Pass the size of the struct. */
MESHFIX_API void meshfix_facts_init(meshfix_facts *facts, size_t size);

/* Faults are findings, not failures: the status is MESHFIX_OK. `faults` may be NULL. A mesh
 * that is found clean remembers it, which later operations on it profit from. */
MESHFIX_API meshfix_status meshfix_check(meshfix_context *context, const meshfix_mesh *mesh,
                                         meshfix_facts *facts, meshfix_faults **faults);

/* In the order of their kinds. The array belongs to `faults`, which does not hold the mesh. */
MESHFIX_API size_t meshfix_faults_count(const meshfix_faults *faults);
MESHFIX_API const meshfix_fault *meshfix_faults_array(const meshfix_faults *faults);
MESHFIX_API void meshfix_faults_release(meshfix_faults *faults);

MESHFIX_END

#endif
