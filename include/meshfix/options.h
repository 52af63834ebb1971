/* What every operation takes and what it tells. */
#ifndef MESHFIX_OPTIONS_H
#define MESHFIX_OPTIONS_H

#include <meshfix/mesh.h>

MESHFIX_BEGIN

/* A mesh in its place. `transform` is NULL or the three rows of a 3x4 affine matrix. Placed
 * vertices are rounded to double; everything after that is exact. */
typedef struct meshfix_operand {
    const meshfix_mesh *mesh;
    const double *transform;
} meshfix_operand;

typedef enum meshfix_operation {
    MESHFIX_UNION = 0,
    MESHFIX_INTERSECTION = 1,
    MESHFIX_DIFFERENCE = 2, /* the first operand minus all others */
    MESHFIX_XOR = 3
} meshfix_operation;

typedef enum meshfix_precision {
    MESHFIX_PRECISION_DOUBLE = 0,
    MESHFIX_PRECISION_FLOAT = 1
} meshfix_precision;

typedef enum meshfix_method {
    MESHFIX_METHOD_EXACT = 0,
    MESHFIX_METHOD_RAYCAST = 1 /* approximate, for two clean solids; falls back to exact */
} meshfix_method;

typedef enum meshfix_rounding {
    MESHFIX_ROUNDING_AUTO = 0,   /* nearest, local mending, the grid, shaking */
    MESHFIX_ROUNDING_GRID = 1,   /* nearest, then the grid */
    MESHFIX_ROUNDING_NEAREST = 2 /* only rounds and reports */
} meshfix_rounding;

/* Which winding numbers count as inside an operand. */
typedef enum meshfix_fill {
    MESHFIX_FILL_POSITIVE = 0,
    MESHFIX_FILL_NONZERO = 1,
    MESHFIX_FILL_ODD = 2
} meshfix_fill;

typedef enum meshfix_open_rule {
    MESHFIX_OPEN_CLOSE = 0, /* fill the holes of an open operand */
    MESHFIX_OPEN_SHEET = 1  /* keep it as a sheet that solids trim */
} meshfix_open_rule;

typedef struct meshfix_options {
    size_t size;
    meshfix_precision precision;
    meshfix_method method;
    meshfix_rounding rounding;
    meshfix_fill fill;
    meshfix_open_rule open_rule;
    int32_t grid_bits;         /* 0: 24, and only where needed; else snap before arranging too */
    int32_t assume_clean;      /* the caller vouches that no operand collides with itself */
    int32_t allow_uncertified; /* return the best mesh instead of MESHFIX_NOT_CERTIFIED */
    int32_t manifold;          /* repeat vertices at edge and point contacts */
    int32_t merge_coplanar;    /* remove needless vertices from flat regions */
    double tolerance;          /* merge features closer than this; 0: off */
    double max_displacement;   /* 0: 1e-6 (double) or 1e-5 (float) of the largest coordinate */
} meshfix_options;

typedef enum meshfix_stage {
    MESHFIX_STAGE_PREPARE = 0,
    MESHFIX_STAGE_INDEX = 1,
    MESHFIX_STAGE_PAIRS = 2,
    MESHFIX_STAGE_ARRANGE = 3,
    MESHFIX_STAGE_LABEL = 4,
    MESHFIX_STAGE_SELECT = 5,
    MESHFIX_STAGE_ROUND = 6,
    MESHFIX_STAGE_FINISH = 7,
    MESHFIX_STAGE_READ = 8,
    MESHFIX_STAGE_WRITE = 9
} meshfix_stage;

#define MESHFIX_STAGE_CAPACITY 16

/* The bits of meshfix_report.rounding_steps. */
typedef enum meshfix_rounding_step {
    MESHFIX_STEP_NEAREST = 1,
    MESHFIX_STEP_MENDING = 2,
    MESHFIX_STEP_GRID = 4,
    MESHFIX_STEP_COARSE_GRID = 8,
    MESHFIX_STEP_TOLERANCE = 16,
    MESHFIX_STEP_SHAKING = 32
} meshfix_rounding_step;

/* Filled by a call whether it succeeds or not. */
typedef struct meshfix_report {
    size_t size;
    meshfix_method method;    /* the one that gave the result */
    int32_t certified;        /* clean as written, and closed if it is a solid */
    uint32_t rounding_steps;  /* the steps that were needed */
    int32_t fell_back;        /* the ray-cast method handed over to the exact one */
    double displacement;      /* no point of the surface moved further than this */
    double fault_position[3]; /* a place that is still faulty, if any is */
    uint64_t vertices, triangles;
    uint64_t rounding_faults;  /* after rounding to nearest */
    uint64_t remaining_faults; /* in the result */

    /* What was assumed about the operands. */
    uint64_t degenerate_faces, duplicate_faces;
    uint64_t inverted_operands; /* inside out as a whole, and turned over */
    uint64_t closed_operands;   /* open, and closed by filling */
    uint64_t sheet_operands;    /* open, and kept as sheets */
    uint64_t filled_holes;
    uint64_t flipped_faces;    /* turned by repair */
    uint64_t negative_patches; /* pieces of surface beside a negative winding number */

    /* The work done. */
    uint64_t input_triangles, candidate_pairs, colliding_pairs, pruned_faces;
    uint64_t exact_vertices, exact_triangles; /* of the result before rounding */
    uint64_t rays;
    uint64_t predicates_filtered, predicates_refined, predicates_exact; /* settled per stage */
    uint64_t peak_memory;                                               /* bytes */
    double seconds;
    double stage_seconds[MESHFIX_STAGE_CAPACITY];
} meshfix_report;

/* Set the defaults. Pass the size of the struct. */
MESHFIX_API void meshfix_options_init(meshfix_options *options, size_t size);
MESHFIX_API void meshfix_report_init(meshfix_report *report, size_t size);

/* A static lower-case word, or NULL past the last stage. */
MESHFIX_API const char *meshfix_stage_name(meshfix_stage stage);

MESHFIX_END

#endif
