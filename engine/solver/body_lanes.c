/* Moving the bodies through one substep. */
#include "engine/solver/lane_math.h"

/* Joints turn their anchors with the bodies, so they need the turn itself and not only its sum. */
static void advance_turns(const workspace *w, int first, int end)
{
    int32_t at[LANES];
    for (int lane = 0; lane < LANES; lane++) at[lane] = lane * SLOT;
    for (int i = first; i < end; i += LANES * SLOT) {
        const wide3 half =
            wide3_scale(gather_vector(w->velocity + i + SLOT_HALF, at), wide_set(0.5f * w->h));
        const wide squared = wide_min(wide3_dot(half, half), wide_set(2));
        const wide tangent_over_angle = wide_add_mul(
            wide_set(1), squared, wide_add_mul(wide_set(1.0f / 3), squared, wide_set(2.0f / 15)));
        const wide_quat q =
            wide_quat_mul((wide_quat){wide3_scale(half, tangent_over_angle), wide_set(1)},
                          gather_quat(w->extra + i + SLOT_HALF, at));
        const wide k =
            wide_div(wide_set(1), wide_sqrt(wide_add_mul(wide3_dot(q.axis, q.axis), q.w, q.w)));
        wide_scatter4(w->extra + i + SLOT_HALF, at, wide_mul(q.axis.x, k), wide_mul(q.axis.y, k),
                      wide_mul(q.axis.z, k), wide_mul(q.w, k));
    }
}

/* The next substep starts by applying this one's forces and impulses again. Their whole effect is
 * the change of velocity just made, so repeating that saves a pass over the constraints. */
static void integrate(void *context, int begin, int end, int worker)
{
    (void)worker;
    const workspace *w = context;
    const int first = begin * MAX_LANES * SLOT, last = end * MAX_LANES * SLOT;
    if (w->group->effort.jointed) advance_turns(w, first, last);

    const bool goes_on = w->substep + 1 < w->group->effort.substeps;
    const wide h = wide_set(w->h);
    float *velocity = w->velocity, *previous = w->previous, *travel = w->travel;
    for (int i = first; i < last; i += LANES) {
        const wide v = wide_load(velocity + i);
        wide_store(travel + i, wide_add_mul(wide_load(travel + i), h, v));
        if (goes_on) wide_store(velocity + i, wide_add(v, wide_sub(v, wide_load(previous + i))));
        wide_store(previous + i, goes_on ? v : wide_zero());
    }
}

const body_kernels LANES_NAME(cairn__body_kernels) = {integrate};
