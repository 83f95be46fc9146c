/* Points join the patch that has their normal and materials. With no room for another patch, a
 * point joins the most alike, or takes the place of the patch that is furthest from touching. */
#include "narrowphase/level/patch_set.h"

#include "narrowphase/manifold/reduce.h"

#include <string.h>

/* Shares of the thickness: points this near are one, and a gap this wide is not a touch. */
static const double SAME_POINT = 2e-3, APART = 0.005;

/* When there is no room, normals at this cosine, 18 degrees, are alike enough. */
static const double ALIKE = 0.95;

static bool same_materials(const patch_kind *a, const patch_kind *b)
{
    return a->material_a == b->material_a && a->material_b == b->material_b;
}

static bool same_kind(const patch_kind *a, const patch_kind *b)
{
    return dvec3_dot(a->normal, b->normal) >= SAME_NORMAL && same_materials(a, b);
}

static open_patch *begin_patch(open_patch *patch, const patch_kind *kind, bool is_apart)
{
    patch->kind = *kind;
    patch->is_apart = is_apart;
    patch->least = DBL_MAX;
    patch->count = 0;
    return patch;
}

/* NULL if the point matters less than all that is there. */
static open_patch *patch_for(patch_set *set, const patch_kind *kind, double separation,
                             bool is_apart)
{
    for (int i = 0; i < set->count; i++)
        if (set->patches[i].is_apart == is_apart && same_kind(&set->patches[i].kind, kind))
            return &set->patches[i];
    if (set->count < MAX_MANIFOLDS) return begin_patch(&set->patches[set->count++], kind, is_apart);

    open_patch *alike = NULL, *furthest = set->patches;
    double best = ALIKE;
    for (open_patch *patch = set->patches; patch < set->patches + MAX_MANIFOLDS; patch++) {
        const double cosine = dvec3_dot(patch->kind.normal, kind->normal);
        if (patch->least > furthest->least) furthest = patch;
        if (cosine <= best || patch->is_apart != is_apart) continue;
        best = cosine;
        alike = patch;
    }
    if (alike && (is_apart || !furthest->is_apart)) return alike;
    return separation < furthest->least ? begin_patch(furthest, kind, is_apart) : NULL;
}

static void reduce(const open_patch *patch, manifold *result)
{
    result->normal = patch->kind.normal;
    result->material_a = patch->kind.material_a;
    result->material_b = patch->kind.material_b;
    cairn__manifold_reduce(patch->points, patch->count, result);
}

void cairn__patch_set_add(patch_set *set, const patch_kind *kind, manifold_point point,
                          double thickness)
{
    open_patch *patch =
        patch_for(set, kind, point.separation, point.separation > APART * thickness);
    if (!patch) return;
    if (point.separation < patch->least) {
        patch->least = point.separation;
        patch->kind.normal = kind->normal;
    }
    const double near_enough = SAME_POINT * thickness;
    for (manifold_point *p = patch->points; p < patch->points + patch->count; p++) {
        if (dvec3_length_squared(dvec3_sub(p->on_a, point.on_a)) > near_enough * near_enough)
            continue;
        p->separation = min_double(p->separation, point.separation);
        return;
    }
    if (patch->count == PATCH_CANDIDATES) {
        manifold kept;
        reduce(patch, &kept);
        memcpy(patch->points, kept.points, sizeof kept.points);
        patch->count = kept.count;
    }
    patch->points[patch->count++] = point;
}

/* Moves the points of a patch that is apart into its touching twin, if all of them fit. */
static bool join_twin(patch_set *set, const open_patch *apart)
{
    for (open_patch *twin = set->patches; twin < set->patches + set->count; twin++) {
        if (twin->is_apart || twin->count + apart->count > MANIFOLD_POINTS ||
            !same_kind(&twin->kind, &apart->kind))
            continue;
        memcpy(twin->points + twin->count, apart->points,
               (size_t)apart->count * sizeof *apart->points);
        twin->count += apart->count;
        return true;
    }
    return false;
}

static void make_ids_unique(manifold *manifolds, int count)
{
    uint32_t taken[MAX_MANIFOLDS * MANIFOLD_POINTS];
    int taken_count = 0;
    for (manifold *m = manifolds; m < manifolds + count; m++) {
        for (manifold_point *point = m->points; point < m->points + m->count; point++) {
            for (int i = 0; i < taken_count; i++) {
                if (taken[i] != point->id) continue;
                point->id++;
                i = -1;
            }
            taken[taken_count++] = point->id;
        }
    }
}

int cairn__patch_set_finish(patch_set *set, manifold *manifolds)
{
    for (open_patch *patch = set->patches; patch < set->patches + set->count; patch++)
        if (patch->is_apart && join_twin(set, patch)) patch->count = 0;
    int count = 0;
    for (int i = 0; i < set->count; i++)
        if (set->patches[i].count > 0) reduce(&set->patches[i], &manifolds[count++]);
    make_ids_unique(manifolds, count);
    return count;
}
