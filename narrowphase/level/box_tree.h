/* A bounding-volume tree over items that never move. */
#ifndef CAIRN_NARROWPHASE_LEVEL_BOX_TREE_H
#define CAIRN_NARROWPHASE_LEVEL_BOX_TREE_H

#include "narrowphase/shapes/shape.h"

/* An item's bounds, or a node's. Siblings are side by side and share a cache line. */
typedef struct tree_box {
    vec3 min, max;
    uint32_t first; /* an item's own number; a leaf's first item; a branch's first child */
    uint32_t count; /* of a leaf's items; 0 for a branch */
} tree_box;

typedef struct box_tree {
    tree_box *nodes; /* the root is the second, which aligns the siblings */
    uint32_t *items;
} box_tree;

/* Rounds outward. */
tree_box cairn__tree_item(const aabb *bounds, uint32_t item);

/* Builds over at least one item, and shuffles `items`. False if memory runs out. */
bool cairn__box_tree_build(box_tree *tree, tree_box *items, int count, int leaf_size,
                           const cairn_allocator *allocator);
void cairn__box_tree_release(box_tree *tree, const cairn_allocator *allocator);

/* Returns whether to go on; so does the search. */
typedef bool item_visitor(void *context, uint32_t item);

bool cairn__box_tree_search(const box_tree *tree, const aabb *region, item_visitor *visit,
                            void *context);

/* Is told what part of the item's leaf matters, and returns how far the walk still has to look. */
typedef double nearest_visitor(void *context, uint32_t item, const aabb *region);

/* Both visit nearer leaves first: those on a ray, or those within `limit` of a box. */
void cairn__box_tree_cast(const box_tree *tree, const ray *r, nearest_visitor *visit,
                          void *context);
void cairn__box_tree_near(const box_tree *tree, const aabb *box, double limit,
                          nearest_visitor *visit, void *context);

#endif
