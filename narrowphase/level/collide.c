/* Contacts with level geometry. Plain contacts with faces are taken first. The pieces that their
 * planes do not cover go through the dispatch table, and the answers are judged from the deepest
 * up: each is real, or covered by a real one, or an artefact of a seam. The last two kinds still
 * bear the guest, but only along a real normal. */
#include "narrowphase/level/level.h"

#include "base/hash.h"
#include "narrowphase/dispatch.h"
#include "narrowphase/gjk_epa/gjk.h"
#include "narrowphase/level/meeting.h"

#include <string.h>

/* More than these are worked through in batches. */
enum { MAX_FACETS = 64, MAX_CLAIMS = 32 };

/* Surfaces are flush within this share of the guest's thickness, plus this many roundings of a
 * float that far from the level's origin. */
static const double FLUSH = 5e-4, ROUNDINGS = 2;

/* An SDF places its contacts less finely. */
static const double FLUSH_TO_FIELD = 0.02;

/* A pair of pieces' cache, in the slot that their keys hash to. */
typedef struct cache_slot {
    uint32_t key;
    pair_cache cache;
} cache_slot;

enum {
    SLOT_WORDS = sizeof(cache_slot) / sizeof(uint32_t),
    CACHE_SLOTS = sizeof(concave_cache) / sizeof(uint32_t) / SLOT_WORDS
};

/* What one piece by itself says. */
typedef struct claim {
    level_piece piece;
    manifold contacts;
    double separation;
} claim;

typedef struct contact_search {
    meeting meeting;
    concave_cache *slots;       /* for convex guests; may be NULL */
    concave_cache *field_cache; /* for an SDF against a plane; may be NULL */
    bool overflowed, looked_below;
    int facet_count, claim_count;
    facet facets[MAX_FACETS];
    claim claims[MAX_CLAIMS];
} contact_search;

static bool is_convex_claim(const meeting *m, const claim *c)
{
    return shape_is_convex(m->pair.b) && piece_is_convex(&c->piece);
}

static void accept(meeting *m, const claim *c)
{
    cairn__meeting_take_all(m, &c->piece, &c->contacts);
    if (is_convex_claim(m, c))
        cairn__meeting_bar(m, plane_through(deepest_of(&c->contacts)->on_a, c->contacts.normal),
                           false);
}

static bool settle_if_covered(meeting *m, const claim *c)
{
    const barrier *cover = cairn__meeting_cover(m, &c->piece);
    if (!cover || cover->is_complete) return cover != NULL;
    /* A curved child has no face to clip. */
    if (c->piece.child && dvec3_dot(cover->plane.normal, c->contacts.normal) >= SAME_NORMAL)
        cairn__meeting_take_all(m, &c->piece, &c->contacts);
    else
        cairn__meeting_clip(m, &c->piece, cover->plane.normal);
    return true;
}

/* Takes the guest's points that are over a triangle, as contacts with its face. */
static void take_over_face(meeting *m, const claim *c)
{
    const facet f = facet_facing(&c->piece, m->centre);
    for (int i = 0; i < c->contacts.count; i++) {
        const manifold_point *point = &c->contacts.points[i];
        const manifold_point level =
            contact_with(f.plane, on_guest(point, c->contacts.normal), point->id);
        if (level.separation <= m->margin && facet_holds(&f, level.on_a, -m->tolerance))
            cairn__meeting_take(m, &c->piece, f.plane.normal, level, true);
    }
}

/* Of the barriers that pass near a claim, the one whose normal is most like its own; or NULL. */
static const barrier *barrier_like(const meeting *m, const claim *c)
{
    const barrier *best = NULL;
    double most = -1;
    for (const barrier *b = m->barriers; b < m->barriers + m->barrier_count; b++) {
        const double cosine = dvec3_dot(b->plane.normal, c->contacts.normal);
        if (cosine <= most ||
            fabs(height_over(b->plane, deepest_of(&c->contacts)->on_a)) > m->thickness)
            continue;
        most = cosine;
        best = b;
    }
    return best;
}

/* The deepest contact of all must be real, once all pieces have been heard. */
static bool is_unanswered(const meeting *m, const claim *c, bool heard_all)
{
    return c->separation < (heard_all ? m->least : min_double(m->least, 0)) - m->tolerance;
}

static void settle_on_seam(meeting *m, const claim *c, const level_piece *neighbour, bool heard_all)
{
    if (!is_convex_claim(m, c)) {
        if (!c->piece.child) take_over_face(m, c);
    } else if (is_unanswered(m, c, heard_all)) {
        cairn__meet_common_face(m, &c->piece, &c->contacts, neighbour);
    } else {
        const barrier *like = barrier_like(m, c);
        if (like) cairn__meeting_clip(m, &c->piece, like->plane.normal);
        cairn__meet_rising_face(m, &c->piece, &c->contacts, neighbour);
    }
    if (is_unanswered(m, c, heard_all)) accept(m, c);
}

static void judge_claims(contact_search *search, bool heard_all)
{
    meeting *m = &search->meeting;
    const int count = search->claim_count;
    const claim *order[MAX_CLAIMS];
    for (int i = 0; i < count; i++) {
        const claim *c = &search->claims[i];
        int at = i;
        /* Claims that are level keep their order, so that the ids that win stay the same. */
        for (; at > 0 && order[at - 1]->separation > c->separation + m->tolerance; at--)
            order[at] = order[at - 1];
        order[at] = c;
    }

    level_piece neighbours[MAX_CLAIMS];
    int doubted = 0;
    for (int i = 0; i < count; i++) {
        const claim *c = order[i];
        if (settle_if_covered(m, c)) continue;
        if (cairn__is_on_seam(m, &c->piece, &c->contacts, &neighbours[doubted]))
            order[doubted++] = c;
        else
            accept(m, c);
    }
    for (int i = 0; i < doubted; i++)
        if (!settle_if_covered(m, order[i])) settle_on_seam(m, order[i], &neighbours[i], heard_all);
    search->claim_count = 0;
}

static void collide_warm(const contact_search *search, const level_piece *piece,
                         const shape_pair *pair, collision *result)
{
    const uint64_t hash = hash_word(hash_word(1, search->meeting.guest_key), piece->key);
    uint32_t *words = search->slots ? search->slots->words + hash % CACHE_SLOTS * SLOT_WORDS : NULL;
    cache_slot slot = {(uint32_t)(hash >> 32), {{0, 0, 0}, {0}}};
    if (words && words[0] == slot.key) memcpy(&slot, words, sizeof slot);
    result->cache = &slot.cache;
    cairn__collide(pair, result);
    result->cache = NULL;
    if (words) memcpy(words, &slot, sizeof slot);
}

static void hear_piece(contact_search *search, const level_piece *piece)
{
    meeting *m = &search->meeting;
    triangle_shape room;
    const shape_pair pair = piece_pair(&m->pair, piece, &room);
    manifold found[MAX_MANIFOLDS];
    collision result = {.margin = m->margin, .manifolds = found};
    collide_warm(search, piece, &pair, &result);
    if (result.count > 0) m->solver = result.solver;
    for (manifold *each = found; each < found + result.count; each++) {
        if (piece->child) {
            const transform *placement = &piece->child->placement;
            each->normal = dmat3_apply(&placement->rotation, each->normal);
            for (int i = 0; i < each->count; i++)
                each->points[i].on_a = transform_apply(placement, each->points[i].on_a);
        }
        if (search->claim_count == MAX_CLAIMS) judge_claims(search, false);
        search->claims[search->claim_count++] =
            (claim){*piece, *each, deepest_of(each)->separation};
    }
}

static void hear_facet(contact_search *search, const facet *f)
{
    meeting *m = &search->meeting;
    const barrier *cover = cairn__meeting_cover(m, &f->piece);
    if (cover) {
        if (!cover->is_complete) cairn__meeting_clip(m, &f->piece, cover->plane.normal);
        return;
    }
    if (shape_is_convex(m->pair.b) &&
        height_over(f->plane, guest_lowest(m, f->plane.normal)) > m->margin)
        return;
    hear_piece(search, &f->piece);
}

/* False if the guest's bounding ball shows the triangle to be out of reach. */
static bool make_facet(const meeting *m, const level_piece *piece, facet *f)
{
    const double reach = m->pair.b->reach + m->margin;
    *f = facet_facing(piece, m->centre);
    return height_over(f->plane, m->centre) <= reach && facet_holds(f, m->centre, reach);
}

static bool gather_facet(void *context, const level_piece *piece)
{
    contact_search *search = context;
    meeting *m = &search->meeting;
    if (search->facet_count == MAX_FACETS) {
        cairn__meet_planes(m, search->facets, MAX_FACETS);
        search->facet_count = 0;
        search->overflowed = true;
    }
    facet *f = &search->facets[search->facet_count];
    if (!make_facet(m, piece, f)) return true;
    search->facet_count++;
    if (search->looked_below || !may_have_sunk(m, f)) return true;
    search->looked_below = true;
    return !cairn__meet_from_below(m);
}

static bool hear_any_piece(void *context, const level_piece *piece)
{
    contact_search *search = context;
    facet f;
    if (piece->child) {
        const barrier *cover = cairn__meeting_cover(&search->meeting, piece);
        if (!cover || !cover->is_complete) hear_piece(search, piece);
    } else if (make_facet(&search->meeting, piece, &f)) {
        hear_facet(search, &f);
    }
    return true;
}

static void meet_pieces(contact_search *search)
{
    meeting *m = &search->meeting;
    const level_shape *level = as_level(m->pair.a);
    const aabb bounds = cairn__shape_bounds(m->pair.b, &m->pair.b_in_a);
    const aabb region = aabb_grown(&bounds, m->margin);
    const bool has_facets = level->base.kind != CAIRN_SHAPE_COMPOUND && shape_is_convex(m->pair.b);
    search->facet_count = search->claim_count = 0;
    search->overflowed = search->looked_below = false;
    if (has_facets) {
        if (!level_search(level, &region, gather_facet, search)) return;
        cairn__meet_planes(m, search->facets, search->facet_count);
    } else if (!shape_is_convex(m->pair.b) && level->base.reach > m->pair.b->reach) {
        cairn__meet_planes_as_field(m, &region, search->field_cache);
    }
    if (has_facets && !search->overflowed)
        for (int i = 0; i < search->facet_count; i++) hear_facet(search, &search->facets[i]);
    else
        level_search(level, &region, hear_any_piece, search);
    judge_claims(search, true);
}

static void meet_guest(contact_search *search, const cairn_shape *guest, const transform *placement)
{
    meeting *m = &search->meeting;
    m->pair.b = guest;
    m->pair.b_in_a = *placement;
    m->centre = transform_apply(placement, guest->centre);
    m->thickness = pair_thickness(&m->pair);
    const double farthest = min_double(dvec3_length(m->centre) + guest->reach,
                                       dvec3_length(m->pair.a->centre) + m->pair.a->reach);
    m->tolerance = (shape_is_convex(guest) ? FLUSH : FLUSH_TO_FIELD) * m->thickness +
                   ROUNDINGS * (double)FLT_EPSILON * farthest;
    m->least = DBL_MAX;
    m->barrier_count = 0;
    meet_pieces(search);
}

typedef struct guest_search {
    contact_search *search;
    const transform *placement; /* of the shape that the guests are pieces of */
} guest_search;

static bool meet_piece_as_guest(void *context, const level_piece *piece)
{
    const guest_search *guests = context;
    triangle_shape room;
    const transform placement = piece->child
                                    ? transform_mul(guests->placement, &piece->child->placement)
                                    : *guests->placement;
    guests->search->meeting.guest_key = piece->key;
    guests->search->meeting.guest_material = piece->material;
    meet_guest(guests->search, piece_shape(piece, &room), &placement);
    return true;
}

void cairn__level_collide(const shape_pair *pair, collision *result)
{
    patch_set patches;
    contact_search search;
    patches.count = 0;
    search.meeting.pair = *pair;
    search.meeting.margin = result->margin;
    search.meeting.patches = &patches;
    search.meeting.solver = CAIRN_SOLVER_CLOSED_FORM;
    search.meeting.guest_key = 0;
    search.meeting.guest_material = NULL;
    const bool is_field = pair->b->kind == CAIRN_SHAPE_SDF;
    search.slots = is_field ? NULL : result->concave;
    search.field_cache = is_field ? result->concave : NULL;

    if (pair->b->methods->visit_parts) {
        const transform a_in_b = transform_inverse(&pair->b_in_a);
        const aabb bounds = cairn__shape_bounds(pair->a, &a_in_b);
        const aabb region = aabb_grown(&bounds, result->margin);
        guest_search guests = {&search, &pair->b_in_a};
        level_search(as_level(pair->b), &region, meet_piece_as_guest, &guests);
    } else {
        meet_guest(&search, pair->b, &pair->b_in_a);
    }
    result->count = cairn__patch_set_finish(&patches, result->manifolds);
    result->solver = search.meeting.solver;
}
