/* Passes over an island's members or edges, which the workers share if it is large. What they find
 * is whole numbers and extremes, so it does not matter who had which. */
#include "engine/solver/plan.h"

enum { ITEMS_A_TASK = 256 };

typedef struct shared_survey {
    const structure *s;
    surveyor *pass;
    int first;
    struct {
        _Alignas(64) survey found;
    } by_worker[MAX_WORKERS];
} shared_survey;

static void merge(survey *all, const survey *part)
{
    all->flags |= part->flags;
    all->patches += part->patches;
    all->field_patches += part->field_patches;
    all->joints += part->joints;
    all->watched += part->watched;
    all->kinematic += part->kinematic;
    all->anchored |= part->anchored;
    all->jointed += part->jointed;
    all->acceleration = max_float(all->acceleration, part->acceleration);
    all->lightest = min_float(all->lightest, part->lightest);
    if (part->heaviest > all->heaviest ||
        (part->heaviest == all->heaviest && part->heaviest_member < all->heaviest_member)) {
        all->heaviest = part->heaviest;
        all->heaviest_member = part->heaviest_member;
    }
    all->swing = max_float(all->swing, part->swing);

    all->strain = max_float(all->strain, part->strain);
    all->slender_strain = max_float(all->slender_strain, part->slender_strain);
}

static void survey_range(void *context, int begin, int end, int worker)
{
    shared_survey *shared = context;
    survey found = survey_of_nothing();
    shared->pass(shared->s, shared->first + begin, shared->first + end, &found);
    merge(&shared->by_worker[worker].found, &found);
}

void cairn__share_survey(structure *s, int first, int count, surveyor *pass)
{
    const int workers = cairn__tasks_worker_count(s->pool);
    shared_survey shared = {.s = s, .pass = pass, .first = first};
    for (int i = 0; i < workers; i++) shared.by_worker[i].found = survey_of_nothing();
    cairn__tasks_for(s->pool, count, ITEMS_A_TASK, survey_range, &shared);
    for (int i = 0; i < workers; i++) merge(&s->all, &shared.by_worker[i].found);
}
