/* The regions, and the two trees that divide space among them: one for active boxes and one for
 * passive ones. */
#ifndef CAIRN_BROADPHASE_TREE_H
#define CAIRN_BROADPHASE_TREE_H

#include "base/memory.h"
#include "broadphase/key.h"
#include "broadphase/region.h"

/* Each level uses up a bit of the key. */
enum { MAX_TREE_DEPTH = KEY_BITS + 1 };

typedef struct tree_node {
    aabb bounds;
    int children[2];
    int parent; /* or the next free node */
    int region; /* NONE unless it is a leaf */
} tree_node;

/* All keys under a branch agree with `key` above `rank`, and their bit of that rank picks the
 * child. A leaf has only a key, and takes whatever its parent sends it. */
typedef struct tree_cell {
    box_key key;
    int rank;
} tree_cell;

/* What the leading thread notes of a region, kept off the lines that the workers write. */
typedef struct region_note {
    int movers;   /* while a batch is moved: how many are its own, then where they end; else 0 */
    bool touched; /* it is in the list of those that the next update looks at */
} region_note;

typedef struct region_tree {
    int roots[2]; /* by whether the boxes are passive */
    ARRAY(box_record) records;
    ARRAY(int) homes; /* beside the records: each id's region, or NONE while it has no box */
    ARRAY(box_region) regions;
    ARRAY(region_note) notes;
    ARRAY(tree_node) nodes;
    ARRAY(tree_cell) cells; /* beside the nodes, so that searches do not load them */
    ARRAY(int) touched;     /* regions that changed since the last update; some may be free */
    int free_region, free_node, box_count;
} region_tree;

region_tree cairn__tree_empty(void);
void cairn__tree_release(region_tree *tree, const cairn_allocator *allocator);

/* Makes room for one insertion. */
bool cairn__tree_reserve(region_tree *tree, const cairn_allocator *allocator);

/* Both go by the id's record. */
void cairn__tree_insert(region_tree *tree, uint32_t id);
void cairn__tree_remove(region_tree *tree, uint32_t id);

/* Moves a box if it stays in its region, and says whether it did. It touches only that region, its
 * leaf and the record, so regions may be on different threads; the caller then refits the leaf. */
bool cairn__tree_move_within(region_tree *tree, uint32_t id, const aabb *box);

/* Brings the bounds above a node up to date. */
void cairn__tree_refit(region_tree *tree, int node);
void cairn__tree_refit_touched(region_tree *tree);

/* If many regions are touched, lists them in the trees' order. A worker then has neighbours, and
 * much the same ones in every loop. */
void cairn__tree_order_touched(region_tree *tree);

static inline void tree_touch(region_tree *tree, int region)
{
    if (!tree->notes.items[region].touched) tree->touched.items[tree->touched.count++] = region;
    tree->notes.items[region].touched = true;
}

#endif
