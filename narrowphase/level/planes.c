/* The common case: the guest's lowest point towards a triangle's plane is over the triangle. One
 * support point shows it, and the contact is then that with the endless plane, however many
 * triangles the plane is cut into. */
#include "narrowphase/level/meeting.h"

#include "narrowphase/dispatch.h"
#include "narrowphase/gjk_epa/gjk.h"
#include "narrowphase/manifold/patch.h"

enum {
    SLAB_TOP = 2,     /* the face of a box that looks along y */
    FIELD_PLANES = 3, /* a floor and two walls */
    FEW_MANIFOLDS = 4 /* an SDF makes no more with one plane */
};

/* Triangles at a smaller cosine than this to each other may be a floor and a wall beneath it. */
static const double CREASED = 0.9;

static bool has_flats(const cairn_shape *shape)
{
    return shape->kind != CAIRN_SHAPE_SPHERE && shape->kind != CAIRN_SHAPE_ELLIPSOID;
}

static manifold lone_contact(face_plane plane, dvec3 lowest)
{
    return (manifold){plane.normal, {contact_with(plane, lowest, 0)}, .count = 1};
}

int cairn__plane_contacts(meeting *m, face_plane plane, concave_cache *concave, manifold *found)
{
    const cairn_shape *guest = m->pair.b;
    const dvec3 normal = plane.normal;
    if (!has_flats(guest)) {
        *found = lone_contact(plane, guest_lowest(m, normal));
        return found->points[0].separation <= m->margin;
    }
    /* The plane is the top of a box too large for the guest to find its other faces. */
    const float half = (float)(4 * guest->reach);
    const double drop = height_over(plane, m->centre) + (double)half;
    const dvec3 across = dvec3_perpendicular(normal);
    const transform frame = {{across, normal, dvec3_cross(across, normal)},
                             dvec3_along(m->centre, normal, -drop)};
    box_shape slab;
    cairn__box_init(&slab, (vec3){half, half, half});
    const shape_pair pair = {&slab.hull.base, guest, transform_relative(&frame, &m->pair.b_in_a),
                             m->pair.simd};
    pair_cache cold = {0};
    collision result = {m->margin, &cold, concave, found, .solver = m->solver};
    if (!shape_is_convex(guest) || !cairn__collide_at_face(&pair, SIDE_A, SLAB_TOP, &result))
        cairn__collide(&pair, &result);
    m->solver = result.solver;
    for (manifold *each = found; each < found + result.count; each++) {
        each->normal = dmat3_apply(&frame.rotation, each->normal);
        for (int i = 0; i < each->count; i++)
            each->points[i].on_a = transform_apply(&frame, each->points[i].on_a);
    }
    return result.count;
}

/* The facets that lie in the plane of `own`, among others. */
typedef struct flat_area {
    const facet *own, *facets;
    int count;
    double tolerance;
} flat_area;

static bool is_in_area(const flat_area *area, const facet *f)
{
    bool flush = true;
    for (int i = 0; i < 3; i++)
        flush &=
            fabs(height_over(area->own->plane, dvec3_from(f->piece.corners[i]))) <= area->tolerance;
    return flush;
}

/* NULL if the point is over none of them. */
static const facet *holder_of(const flat_area *area, dvec3 point)
{
    if (facet_holds(area->own, point, area->tolerance)) return area->own;
    const aabb spot = aabb_grown(&(aabb){point, point}, 2 * area->tolerance);
    for (const facet *f = area->facets; f < area->facets + area->count; f++)
        if (triangle_meets(f->piece.corners, &spot) && facet_holds(f, point, area->tolerance) &&
            is_in_area(area, f))
            return f;
    return NULL;
}

static bool has_one_material(const flat_area *area)
{
    for (const facet *f = area->facets; f < area->facets + area->count; f++)
        if (f->piece.material != area->own->piece.material && is_in_area(area, f)) return false;
    return true;
}

/* Takes the points that are over the area, and returns whether all were. */
static bool take_held(meeting *m, const flat_area *area, const manifold *contacts)
{
    bool all = true;
    for (int i = 0; i < contacts->count; i++) {
        const facet *holder = holder_of(area, contacts->points[i].on_a);
        if (holder)
            cairn__meeting_take(m, &holder->piece, contacts->normal, contacts->points[i], true);
        all &= holder != NULL;
    }
    return all;
}

/* A guest that is far through a plane may only be passing beside the triangles in or near it. */
static bool passes_through(const meeting *m, const flat_area *area, dvec3 lowest, double gap)
{
    const face_plane plane = area->own->plane;
    const double share = gap / (gap - height_over(plane, m->centre));
    const dvec3 crossing = dvec3_along(lowest, dvec3_sub(m->centre, lowest), share);
    for (const facet *f = area->facets; f < area->facets + area->count; f++)
        if (dvec3_dot(f->plane.normal, plane.normal) >= CREASED &&
            fabs(height_over(f->plane, crossing)) <= m->tolerance - SHALLOW * gap &&
            facet_holds(f, crossing, m->tolerance))
            return true;
    return false;
}

/* A guest that has sunk a little into a floor is over the top of any wall that ends under it. */
static bool is_under_a_floor(const meeting *m, const flat_area *area, dvec3 lowest)
{
    const facet *f = area->own;
    bool creased = false;
    for (int i = 0; i < area->count; i++)
        creased |= dvec3_dot(area->facets[i].plane.normal, f->plane.normal) < CREASED;
    if (!creased || facet_holds(f, lowest, -SHALLOW * m->thickness)) return false;
    const manifold contact = lone_contact(f->plane, lowest);
    level_piece hidden;
    return cairn__is_on_seam(m, &f->piece, &contact, &hidden);
}

static void meet_convex(meeting *m, const flat_area *area, dvec3 lowest)
{
    const facet *f = area->own;
    const double gap = height_over(f->plane, lowest);
    if (gap > m->margin || !facet_holds(f, lowest, m->tolerance)) return;
    if (gap < -SHALLOW * m->pair.b->inner_radius && !passes_through(m, area, lowest, gap)) return;
    if (is_under_a_floor(m, area, lowest)) return;

    manifold contacts = lone_contact(f->plane, lowest);
    if (has_flats(m->pair.b) && !cairn__plane_contacts(m, f->plane, NULL, &contacts)) return;
    const bool all_held = take_held(m, area, &contacts);
    cairn__meeting_bar(m, f->plane, all_held && has_one_material(area));
}

void cairn__meet_planes(meeting *m, const facet *facets, int count)
{
    dvec3 normal = {0, 0, 0}, lowest = normal;
    for (const facet *f = facets; f < facets + count; f++) {
        if (cairn__meeting_cover(m, &f->piece)) continue;
        if (dvec3_length_squared(dvec3_sub(f->plane.normal, normal)) > 0) {
            normal = f->plane.normal;
            lowest = guest_lowest(m, normal);
        }
        meet_convex(m, &(flat_area){f, facets, count, m->tolerance}, lowest);
    }
}

/* Looks for the piece that a point is straight over, at the least height between two bounds. */
typedef struct surface_search {
    const meeting *meeting;
    dvec3 point;
    double above, below;
    face_plane plane;
    level_piece piece;
} surface_search;

static bool consider_surface(void *context, const level_piece *piece)
{
    surface_search *search = context;
    const meeting *m = search->meeting;
    if (cairn__meeting_cover(m, piece) || !piece_is_convex(piece)) return true;
    face_plane plane;
    if (piece->child) {
        const pair_distance nearest = surface_near(m, piece->child, search->point, search->below);
        if (nearest.distance >= search->below) return true;
        plane = plane_through(dvec3_along(search->point, nearest.normal, -nearest.distance),
                              nearest.normal);
    } else {
        const facet f = facet_facing(piece, search->point);
        if (!facet_holds(&f, search->point, m->tolerance)) return true;
        plane = f.plane;
    }
    const double height = height_over(plane, search->point);
    if (height <= search->above || height >= search->below) return true;
    search->below = height;
    search->plane = plane;
    search->piece = *piece;
    return true;
}

static bool find_surface(surface_search *search, const aabb *region)
{
    const double below = search->below;
    level_search(as_level(search->meeting->pair.a), region, consider_surface, search);
    return search->below < below;
}

static void try_plane_as_field(meeting *m, face_plane plane, concave_cache *concave)
{
    manifold found[MAX_MANIFOLDS];
    const int count = cairn__plane_contacts(m, plane, concave, found);
    if (count > FEW_MANIFOLDS) return;
    level_piece holders[FEW_MANIFOLDS * MANIFOLD_POINTS], *holder = holders;
    const double lift = 4 * m->tolerance;
    for (const manifold *each = found; each < found + count; each++) {
        for (int i = 0; i < each->count; i++) {
            const dvec3 foot = contact_with(plane, each->points[i].on_a, 0).on_a;
            const aabb spot = aabb_grown(&(aabb){foot, foot}, 2 * m->tolerance);
            surface_search under = {m, dvec3_along(foot, plane.normal, lift), lift - m->tolerance,
                                    .below = lift + m->tolerance};
            if (!find_surface(&under, &spot) ||
                dvec3_dot(under.plane.normal, plane.normal) < SAME_NORMAL)
                return;
            *holder++ = under.piece;
        }
    }
    holder = holders;
    for (const manifold *each = found; each < found + count; each++)
        for (int i = 0; i < each->count; i++)
            cairn__meeting_take(m, holder++, plane.normal, each->points[i], true);
    cairn__meeting_bar(m, plane, true);
}

/* An SDF has no support point. So the planes nearest to its centre are tried, and one stands if
 * the level is there under every point found. */
void cairn__meet_planes_as_field(meeting *m, const aabb *region, concave_cache *concave)
{
    surface_search nearest = {m, m->centre, .above = 0};
    for (int tries = 0; tries < FIELD_PLANES; tries++) {
        nearest.below = m->pair.b->reach + m->margin;
        if (!find_surface(&nearest, region)) return;
        try_plane_as_field(m, nearest.plane, tries == 0 ? concave : NULL);
        nearest.above = nearest.below + m->tolerance;
    }
}

typedef struct ground_search {
    dvec3 point;
    facet above;
} ground_search;

static bool is_not_above(void *context, const level_piece *piece)
{
    ground_search *search = context;
    const dvec3 point = search->point, area = triangle_area(piece->corners);
    const double rise = dvec3_dot(area, dvec3_sub(dvec3_from(piece->corners[0]), point)) / area.y;
    if (rise <= 0) return true;
    search->above = facet_facing(piece, (dvec3){point.x, point.y + rise + 1, point.z});
    return !facet_holds(&search->above, (dvec3){point.x, point.y + rise, point.z}, 1e-9 * rise);
}

bool cairn__meet_from_below(meeting *m)
{
    const cairn_shape *guest = m->pair.b;
    ground_search search = {.point = m->centre};
    search.point.y -= HALF_SUNK * guest->inner_radius;
    const aabb column = {search.point, dvec3_add(m->centre, (dvec3){0, guest->reach, 0})};
    if (level_search(as_level(m->pair.a), &column, is_not_above, &search)) return false;

    /* What is wholly underneath, in a cave perhaps, is left there. */
    const facet *ground = &search.above;
    const dvec3 highest = guest_lowest(m, dvec3_neg(ground->plane.normal));
    manifold contacts;
    if (height_over(ground->plane, highest) <= SHALLOW * m->thickness ||
        !cairn__plane_contacts(m, ground->plane, NULL, &contacts))
        return false;
    for (int i = 0; i < contacts.count; i++)
        cairn__meeting_take(m, &ground->piece, contacts.normal, contacts.points[i], true);
    return true;
}
