/* Shares no formula with the kernel: planes are equations, solved by elimination. */
#include "support/rational.h"

#include "support/shapes.h"

#include <float.h>
#include <math.h>

void rational_init(rational_point *point, const double position[3]) {
    for (int axis = 0; axis < 3; axis++) {
        mpq_init(point->at[axis]);
        mpq_set_d(point->at[axis], position[axis]);
    }
}

void rational_clear(rational_point *point) {
    mpq_clears(point->at[0], point->at[1], point->at[2], NULL);
}

/* sum += sign * a * b */
static void add_product(mpq_t sum, int sign, const mpq_t a, const mpq_t b) {
    mpq_t product;
    mpq_init(product);
    mpq_mul(product, a, b);
    (sign > 0 ? mpq_add : mpq_sub)(sum, sum, product);
    mpq_clear(product);
}

/* The shoelace formula. */
void rational_orient2d(mpq_t out, const rational_point *a, const rational_point *b,
                       const rational_point *c, int axis) {
    const rational_point *ring[4] = {a, b, c, a};
    const int x = (axis + 1) % 3, y = (axis + 2) % 3;
    mpq_set_ui(out, 0, 1);
    for (int i = 0; i < 3; i++) {
        add_product(out, 1, ring[i]->at[x], ring[i + 1]->at[y]);
        add_product(out, -1, ring[i]->at[y], ring[i + 1]->at[x]);
    }
}

void rational_orient3d(mpq_t out, const rational_point *a, const rational_point *b,
                       const rational_point *c, const rational_point *d) {
    mpq_t normal;
    mpq_init(normal);
    mpq_set_ui(out, 0, 1);
    for (int axis = 0; axis < 3; axis++) {
        rational_orient2d(normal, a, b, c, axis);
        add_product(out, 1, normal, d->at[axis]);
        add_product(out, -1, normal, a->at[axis]);
    }
    mpq_clear(normal);
}

enum {
    MOST_EQUATIONS = 6
};

/* Each row says row[0] x + row[1] y + row[2] z = row[3]. */
typedef struct equations {
    mpq_t rows[MOST_EQUATIONS][4];
    int count;
} equations;

static void add_plane(equations *system, const rational_point corners[3]) {
    mpq_t *row = system->rows[system->count++];
    for (int axis = 0; axis < 3; axis++) {
        rational_orient2d(row[axis], &corners[0], &corners[1], &corners[2], axis);
        add_product(row[3], 1, row[axis], corners[0].at[axis]);
    }
}

/* The three planes through a line that are parallel to an axis. */
static void add_line(equations *system, const rational_point ends[2]) {
    for (int x = 0; x < 3; x++) {
        const int y = (x + 1) % 3;
        mpq_t *row = system->rows[system->count++];
        mpq_sub(row[x], ends[1].at[y], ends[0].at[y]);
        mpq_sub(row[y], ends[0].at[x], ends[1].at[x]);
        add_product(row[3], 1, row[x], ends[0].at[x]);
        add_product(row[3], 1, row[y], ends[0].at[y]);
    }
}

/* Gauss and Jordan. Returns whether there is exactly one solution. */
static bool eliminate(equations *system) {
    for (int column = 0; column < 3; column++) {
        int pivot = column;
        while (pivot < system->count && mpq_sgn(system->rows[pivot][column]) == 0)
            pivot++;
        if (pivot == system->count)
            return false;
        mpq_t *row = system->rows[column];
        for (int k = 0; k < 4; k++)
            mpq_swap(row[k], system->rows[pivot][k]);
        for (int k = 3; k >= column; k--)
            mpq_div(row[k], row[k], row[column]);
        for (int i = 0; i < system->count; i++)
            for (int k = 3; k >= column && i != column; k--)
                add_product(system->rows[i][k], -1, system->rows[i][column], row[k]);
    }
    for (int i = 3; i < system->count; i++)
        if (mpq_sgn(system->rows[i][3]))
            return false;
    return true;
}

static void add_definition(equations *system, const mf_point *definition) {
    const int lines =
        (definition->kind == MF_POINT_LINE_LINE) * 2 + (definition->kind == MF_POINT_LINE_PLANE);
    const double *const *input = definition->input;
    for (int part = 0; part < (lines ? 2 : 3); part++) {
        const int count = part < lines ? 2 : 3;
        rational_point points[3];
        for (int i = 0; i < count; i++)
            rational_init(&points[i], *input++);
        (part < lines ? add_line : add_plane)(system, points);
        for (int i = 0; i < count; i++)
            rational_clear(&points[i]);
    }
}

bool rational_solve(rational_point *out, const mf_point *definition) {
    if (definition->kind == MF_POINT_INPUT) {
        for (int axis = 0; axis < 3; axis++)
            mpq_set_d(out->at[axis], definition->input[0][axis]);
        return true;
    }
    equations system = {.count = 0};
    for (int i = 0; i < MOST_EQUATIONS * 4; i++)
        mpq_init(system.rows[i / 4][i % 4]);
    add_definition(&system, definition);
    bool solved = eliminate(&system);
    for (int axis = 0; axis < 3 && solved; axis++) {
        mpq_set(out->at[axis], system.rows[axis][3]);
        solved = rational_within(out->at[axis], 0, 0, DBL_MAX);
    }
    for (int i = 0; i < MOST_EQUATIONS * 4; i++)
        mpq_clear(system.rows[i / 4][i % 4]);
    return solved;
}

static void distance(mpq_t out, const mpq_t exact, double value, double tail) {
    mpq_t term;
    mpq_init(term);
    mpq_set_d(out, value);
    mpq_set_d(term, tail);
    mpq_add(out, out, term);
    mpq_sub(out, out, exact);
    mpq_abs(out, out);
    mpq_clear(term);
}

bool rational_within(const mpq_t exact, double value, double tail, double radius) {
    if (!isfinite(radius))
        return true;
    mpq_t error, limit;
    mpq_inits(error, limit, NULL);
    distance(error, exact, value, tail);
    mpq_set_d(limit, radius);
    const bool within = mpq_cmp(error, limit) <= 0;
    mpq_clears(error, limit, NULL);
    return within;
}

bool rational_rounds_to(const mpq_t exact, double value, double below, double above, bool even) {
    mpq_t ours, theirs;
    mpq_inits(ours, theirs, NULL);
    distance(ours, exact, value, 0);
    bool nearest = true;
    for (int side = 0; side < 2; side++) {
        const double neighbour = side ? above : below;
        if (!isfinite(neighbour))
            continue;
        distance(theirs, exact, neighbour, 0);
        const int order = mpq_cmp(ours, theirs);
        nearest &= order < 0 || (order == 0 && even);
    }
    mpq_clears(ours, theirs, NULL);
    return nearest;
}

/* Every pattern but the last stays within 2 of the origin. */
typedef enum pattern {
    UNIFORM,
    DIAGONAL, /* uniform, but mostly in the plane x = y */
    LATTICE,
    SHEARED, /* a lattice with long mantissas, and still exactly degenerate */
    TURNED,  /* a lattice turned and rounded, so nearly degenerate */
    LEVELS,  /* a few values of very different sizes */
    ANY_DOUBLE,
    PATTERN_COUNT
} pattern;

static double any_double(test_random *random, int least, int most) {
    const int exponent = least + (int)random_below(random, (uint32_t)(most - least));
    return ldexp(random_between(random, -1, 1) + random_between(random, 0, 0x1p-53), exponent);
}

static double pattern_coordinate(test_random *random, pattern kind, const double *row,
                                 const double node[3]) {
    switch (kind) {
    case LATTICE:
        return (double)random_below(random, 5) - 2;
    case SHEARED:
    case TURNED:
        return row[0] * node[0] + row[1] * node[1] + row[2] * node[2];
    case LEVELS:
        return row[random_below(random, 3)];
    case ANY_DOUBLE:
        return any_double(random, -1074, 1024);
    default:
        return random_between(random, -1, 1);
    }
}

static void fill_pattern(test_cloud *cloud, pattern kind) {
    test_random *random = &cloud->random;
    test_transform map = random_placement(random, POINT(0, 0, 0));
    for (int i = 0; i < 12 && kind == SHEARED; i++)
        map.rows[i] = rint(map.rows[i] * 0x1p48) * 0x1p-48;
    for (int i = 0; i < 3 && kind == LEVELS; i++)
        map.rows[i] = any_double(random, -40 * i * i, 1);
    for (int i = 0; i < CLOUD_SIZE; i++) {
        double node[3];
        for (int axis = 0; axis < 3; axis++)
            node[axis] = (double)random_below(random, 3) - 1;
        for (int axis = 0; axis < 3; axis++) {
            const double *row = &map.rows[kind == LEVELS ? 0 : 4 * axis];
            cloud->at[i][axis] = pattern_coordinate(random, kind, row, node);
        }
        if ((kind == DIAGONAL || kind == ANY_DOUBLE) && i >= 4)
            cloud->at[i][1] = cloud->at[i][0];
    }
}

test_cloud make_cloud(uint64_t seed) {
    static const struct {
        double scale, offset;
    } places[] = {{1, 0},        {1, 0x1p30},  {0x1p-66, 0},   {0x1p66, 0x1p70}, {0x1p-350, 0},
                  {0x1p-530, 0}, {0x1p400, 0}, {0x1p-1060, 0}, {0x1.8p1022, 0}};
    _Static_assert(CLOUD_KINDS == PATTERN_COUNT * COUNT_OF(places) * 2, "kinds are miscounted");
    const pattern kind = (pattern)(seed % PATTERN_COUNT);
    const size_t place = seed / PATTERN_COUNT % COUNT_OF(places);
    const bool nudged = seed / PATTERN_COUNT / COUNT_OF(places) % 2;

    test_cloud cloud = {.random = {seed}};
    fill_pattern(&cloud, kind);
    for (int i = 0; i < 3 * CLOUD_SIZE; i++) {
        double *value = &cloud.at[i / 3][i % 3];
        if (kind != ANY_DOUBLE)
            *value = *value * places[place].scale + places[place].offset;
        if (nudged && random_below(&cloud.random, 6) == 0)
            *value = nextafter(*value, random_below(&cloud.random, 2) ? DBL_MAX : -DBL_MAX);
    }
    return cloud;
}

static meshfix_status run_in_call(meshfix_context *context, void (*body)(mf_task *task),
                                  bool portable) {
    MF_ENTER(task, context, NULL);
    const bool avx2 = task->avx2;
    task->avx2 = avx2 && !portable;
    body(task);
    task->avx2 = avx2;
    return mf_leave(task);
}

void run_on_both_paths(meshfix_context *context, void (*body)(mf_task *task)) {
    assert_ok(context, run_in_call(context, body, false));
    assert_ok(context, run_in_call(context, body, true));
}
