/* Finding a solid's skin. Facets are cut into small pieces, and each is judged by the winding
 * number on its two sides: inside on both, it is buried, as where parts overlap; outside on both,
 * it is a sheet. A facet whose pieces all agree is kept whole. */
#include "narrowphase/sdf/field/bake/skin.h"

#include "narrowphase/sdf/field/probe.h"

enum { WALL_SAMPLES = 1000, WALL_BINS = 64 };

/* In cells. A wall thinner than a cell's diagonal could have both its sides in one cell. */
static const float THINNEST_WALL = 1.8f;

/* A piece's longest edge, in cells, unless the area is more than this many such squares. */
static const float PIECE_CELLS = 2;
static const double MOST_SQUARES = 40000;

/* A sliver is not cut below this share of a square, or it would make hundreds of pieces. */
static const float LEAST_PIECE = 1.0f / 32;

/* A piece's corners are tried this share of the way to its centre, clear of its neighbours. */
static const float CORNER_INSET = 0.1f;

/* In place of how far a piece is thickened. */
static const float BURIED = -1;

typedef struct piece {
    facet facet;
    int32_t whole; /* the solid's facet that it is cut from */
} piece;

typedef struct cutter {
    const mesh_solid *solid;
    const cairn_allocator *allocator;
    float longest_edge, thinnest_wall;
    ARRAY(piece) pieces;
} cutter;

static bool is_inside(const mesh_solid *solid, vec3 point)
{
    return winding_is_inside(cairn__solid_winding(solid, point));
}

/* Of the wall behind a point of the surface; `limit` if it is thicker, or is no wall. */
static float wall_behind(const mesh_solid *solid, vec3 point, vec3 normal, float limit)
{
    const vec3 origin = vec3_along(point, normal, OFF_SURFACE);
    const facet_hit hit =
        cairn__facet_tree_cast(&solid->tree, origin, vec3_neg(normal), limit, true);
    if (hit.facet < 0 ||
        vec3_dot(facet_normal(&solid->facets[hit.facet]), normal) > WALL_SIDES_DOT ||
        is_inside(solid, vec3_along(origin, normal, -hit.distance - OFF_SURFACE)))
        return limit;
    return hit.distance;
}

float cairn__solid_wall_thickness(const mesh_solid *solid, float limit)
{
    int counts[WALL_BINS + 1] = {0};
    area_walk walk = {
        .facets = solid->facets, .count = solid->facet_count, .stride = solid->area / WALL_SAMPLES};
    for (int i = 0; i < WALL_SAMPLES; i++) {
        const facet *f = area_walk_to(&walk, i);
        const float wall =
            wall_behind(solid, facet_point(f, even_spread(i)), facet_normal(f), limit);
        counts[(int)(wall / limit * WALL_BINS)]++;
    }
    int bin = 0;
    for (int below = counts[0]; below < WALL_SAMPLES / 10;) below += counts[++bin];
    return limit * (float)bin / WALL_BINS;
}

static bool cut(cutter *c, const facet *f, int32_t whole)
{
    const int from = facet_longest_edge(f);
    const float square = c->longest_edge * c->longest_edge;
    if (vec3_length_squared(facet_edge(f, from)) <= square || facet_area(f) < LEAST_PIECE * square)
        return ARRAY_PUSH(c->allocator, c->pieces, (piece){*f, whole});
    facet first = *f, second = *f;
    second.corners[from] = vec3_along(f->corners[from], facet_edge(f, from), 0.5f);
    first.corners[(from + 1) % 3] = second.corners[from];
    return cut(c, &first, whole) && cut(c, &second, whole);
}

static bool corners_are_covered(const mesh_solid *solid, const facet *f, vec3 normal)
{
    for (int i = 0; i < 3; i++) {
        const vec3 inset =
            vec3_along(f->corners[i], vec3_sub(facet_centre(f), f->corners[i]), CORNER_INSET);
        if (!is_inside(solid, vec3_along(inset, normal, OFF_SURFACE))) return false;
    }
    return true;
}

static float thickening_of(const cutter *c, const facet *f)
{
    const vec3 centre = facet_centre(f), normal = facet_normal(f);
    const float front = cairn__solid_winding(c->solid, vec3_along(centre, normal, OFF_SURFACE));
    if (winding_is_inside(front)) return corners_are_covered(c->solid, f, normal) ? BURIED : 0;

    /* The number rises by one through a facet, but by less if another lies on it, back to back. */
    if (!f->encloses || !winding_is_inside(front + 1))
        return is_inside(c->solid, vec3_along(centre, normal, -OFF_SURFACE)) ? 0
                                                                             : c->thinnest_wall / 2;
    return (c->thinnest_wall - wall_behind(c->solid, centre, normal, c->thinnest_wall)) / 2;
}

static void judge_pieces(void *context, int begin, int end, int worker)
{
    (void)worker;
    const cutter *c = context;
    for (piece *p = c->pieces.items + begin; p < c->pieces.items + end; p++)
        p->facet.thickened = facet_area(&p->facet) > 0 ? thickening_of(c, &p->facet) : BURIED;
}

static bool keep_pieces(const cutter *c, mesh_skin *skin)
{
    const piece *end = c->pieces.items + c->pieces.count;
    for (const piece *first = c->pieces.items, *last; first < end; first = last) {
        bool alike = true;
        for (last = first; last < end && last->whole == first->whole; last++)
            alike = alike && last->facet.thickened == first->facet.thickened;
        for (const piece *p = first; p < (alike ? first + 1 : last); p++) {
            facet kept = alike ? c->solid->facets[p->whole] : p->facet;
            kept.thickened = p->facet.thickened;
            if (kept.thickened != BURIED && !ARRAY_PUSH(c->allocator, skin->facets, kept))
                return false;
        }
    }
    /* Only facets with no area to speak of can all seem buried. */
    return skin->facets.count > 0 || ARRAY_PUSH(c->allocator, skin->facets, c->solid->facets[0]);
}

static flat_facet flatten(const facet *f)
{
    const int from = facet_longest_edge(f);
    const vec3 base = facet_edge(f, from), to_apex = vec3_neg(facet_edge(f, (from + 2) % 3));
    flat_facet flat = {.origin = f->corners[from], .length = vec3_length(base)};
    flat.x = vec3_unit_or(base, (vec3){1, 0, 0});

    /* A sliver's normal is mostly rounding, so it is squared up to the edge again. */
    const vec3 normal = vec3_unit_or(vec3_cross(flat.x, to_apex), vec3_perpendicular(flat.x));
    flat.y = vec3_unit_or(vec3_cross(normal, flat.x), vec3_perpendicular(flat.x));
    flat.z = vec3_cross(flat.x, flat.y);
    flat.apex_x = vec3_dot(to_apex, flat.x);
    flat.apex_y = max_float(vec3_dot(to_apex, flat.y), 0);
    flat.inverse_left = 1 / max_float(vec3_length_squared(to_apex), FLT_MIN);
    flat.inverse_right = 1 / max_float(vec3_length_squared(vec3_sub(to_apex, base)), FLT_MIN);
    return flat;
}

bool cairn__skin_build(mesh_skin *skin, const mesh_solid *solid, float cell, bake_job *job)
{
    cutter c = {.solid = solid,
                .allocator = job->allocator,
                .longest_edge =
                    max_float(PIECE_CELLS * cell, (float)sqrt(solid->area / MOST_SQUARES)),
                .thinnest_wall = THINNEST_WALL * cell};
    bool done = true;
    for (int i = 0; done && i < solid->facet_count; i++)
        done = cut(&c, &solid->facets[solid->tree.order[i]], solid->tree.order[i]);
    done = done && cairn__bake_loop(job, 0.2f, c.pieces.count, 64, judge_pieces, &c) &&
           keep_pieces(&c, skin);
    ARRAY_RELEASE(job->allocator, c.pieces);
    if (!done || !cairn__facet_tree_build(&skin->tree, skin->facets.items, skin->facets.count,
                                          job->allocator))
        return false;
    skin->flats = cairn__allocate(job->allocator, (size_t)skin->facets.count, sizeof(flat_facet));
    for (int i = 0; skin->flats && i < skin->facets.count; i++)
        skin->flats[i] = flatten(&skin->facets.items[skin->tree.order[i]]);
    return skin->flats != NULL;
}

void cairn__skin_release(mesh_skin *skin, const cairn_allocator *allocator)
{
    ARRAY_RELEASE(allocator, skin->facets);
    cairn__facet_tree_release(&skin->tree, allocator);
    cairn__release(allocator, skin->flats);
}
