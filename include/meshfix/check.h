/* Faults and measures of a mesh, as it is, with equal positions taken as one vertex. */
#ifndef MESHFIX_CHECK_H
#define MESHFIX_CHECK_H

#include <meshfix/mesh.h>

MESHFIX_BEGIN

typedef enum meshfix_fault_kind {
    MESHFIX_FAULT_COLLISION = 0,
    MESHFIX_FAULT_DUPLICATE_FACE = 1,
    MESHFIX_FAULT_DEGENERATE_FACE = 2,
    MESHFIX_FAULT_OPEN_EDGE = 3,
    MESHFIX_FAULT_MISORIENTED_EDGE = 4,
    MESHFIX_FAULT_NONMANIFOLD_EDGE = 5,
    MESHFIX_FAULT_NONMANIFOLD_VERTEX = 6
} meshfix_fault_kind;

typedef struct meshfix_fault {
    meshfix_fault_kind kind;
    uint32_t faces[2];    /* MESHFIX_NONE where there are fewer */
    uint32_t vertices[2]; /* of an edge or a vertex, or MESHFIX_NONE */
    double position[3];
} meshfix_fault;

typedef struct meshfix_facts {
    size_t size;
    int32_t clean;  /* no colliding, duplicate or degenerate face */
    int32_t closed; /* faces run along every edge equally often in each direction */
    uint64_t vertices, edges, triangles;
    uint64_t colliding_pairs, duplicate_faces, degenerate_faces;
    uint64_t open_edges, misoriented_edges, nonmanifold_edges, nonmanifold_vertices;
    uint64_t components;
    int64_t euler_characteristic;
    int64_t genus; /* summed over components; -1 unless the mesh is an oriented manifold */
    double area, volume;
    double lower[3], upper[3];
} meshfix_facts;

typedef struct meshfix_faults meshfix_faults;

/* Pass the size of the struct. */
MESHFIX_API void meshfix_facts_init(meshfix_facts *facts, size_t size);

/* Faults are findings, not failures: the status is MESHFIX_OK. `faults` may be NULL. */
MESHFIX_API meshfix_status meshfix_check(meshfix_context *context, const meshfix_mesh *mesh,
                                         meshfix_facts *facts, meshfix_faults **faults);

MESHFIX_API size_t meshfix_faults_count(const meshfix_faults *faults);
MESHFIX_API const meshfix_fault *meshfix_faults_array(const meshfix_faults *faults);
MESHFIX_API void meshfix_faults_release(meshfix_faults *faults);

MESHFIX_END

#endif
