#include "engine/solver/tour.h"

/* One level of a tour. */
typedef struct level {
    const tour *t;
    const leg *way;
    int first_part;
} level;

static void run_on_list(workspace *w, const batch_list *list, task_range *kernel, int part)
{
    const int first = list->part_starts[part], end = list->part_starts[part + 1];
    if (kernel && first < end) kernel(w, first, end, 0);
}

static void run_kernels(workspace *w, part_kernels k, int part)
{
    if (!w->backwards) run_on_list(w, &w->joints, k.on_joints, part);
    run_on_list(w, &w->contacts, k.on_contacts, part);
    if (w->backwards) run_on_list(w, &w->joints, k.on_joints, part);
}

static bool has_work(const leg *way)
{
    return way->first.on_joints || way->first.on_contacts;
}

static void pass_through(const leg *way, int part)
{
    if (!has_work(way)) return;
    run_kernels(way->w, way->first, part);
    run_kernels(way->w, way->then, part);
}

static void visit(const tour *t, int part)
{
    workspace *w = t->down.w;
    pass_through(&t->down, part);
    if (part < w->leaves) {
        visit(t, 2 * part);
        visit(t, 2 * part + 1);
    } else if (t->on_bodies) {
        t->on_bodies(w, w->leaf_runs[part - w->leaves], w->leaf_runs[part - w->leaves + 1], 0);
    }
    pass_through(&t->up, part);
}

static void visit_parts(void *context, int begin, int end, int worker)
{
    (void)worker;
    const level *l = context;
    for (int part = l->first_part + begin; part < l->first_part + end; part++) {
        if (l->way)
            pass_through(l->way, part);
        else
            visit(l->t, part);
    }
}

/* How many parts the workers take whole, with all below them. Where they do not go evenly, there
 * are more. A lone worker takes two, so that its timings stand for several. */
static int count_branches(const workspace *w)
{
    const int workers = max_int(cairn__tasks_worker_count(w->pool), 2);
    int branches = 1;
    while (branches < w->leaves && branches != workers && branches < 4 * workers) branches *= 2;
    return branches;
}

void cairn__take_tour(const tour *t)
{
    const workspace *w = t->down.w;
    if (!w->pool) {
        visit(t, 1);
        return;
    }
    const int branches = count_branches(w);
    for (int parts = 1; parts < branches && has_work(&t->down); parts *= 2)
        cairn__tasks_for(w->pool, parts, 1, visit_parts, &(level){t, &t->down, parts});
    cairn__tasks_for(w->pool, branches, 1, visit_parts, &(level){t, NULL, branches});
    for (int parts = branches / 2; parts > 0 && has_work(&t->up); parts /= 2)
        cairn__tasks_for(w->pool, parts, 1, visit_parts, &(level){t, &t->up, parts});
}
