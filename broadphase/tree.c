/* A PATRICIA trie (Morrison, 1968) over the boxes' keys, with a region at each leaf. Its cuts lie
 * on a fixed grid, so it never needs rebalancing or rebuilding, whatever the order of insertion,
 * and empty space costs nothing. A full region splits, and two sparse siblings merge. */
#include "broadphase/tree.h"

#include <string.h>

/* Far enough below the capacity that a box crossing to and fro does not split and merge. */
enum { MERGED_COUNT = REGION_CAPACITY * 5 / 8 };

/* Regions are reserved as if they held this few boxes, with some over for stragglers, so that
 * boxes can spread out without an allocation. */
enum { SPARSE_COUNT = REGION_CAPACITY / 4, SPARE_REGIONS = 8 };

region_tree cairn__tree_empty(void)
{
    return (region_tree){.roots = {NONE, NONE}, .free_region = NONE, .free_node = NONE};
}

void cairn__tree_release(region_tree *tree, const cairn_allocator *allocator)
{
    ARRAY_RELEASE(allocator, tree->records);
    ARRAY_RELEASE(allocator, tree->homes);
    ARRAY_RELEASE(allocator, tree->regions);
    ARRAY_RELEASE(allocator, tree->notes);
    ARRAY_RELEASE(allocator, tree->nodes);
    ARRAY_RELEASE(allocator, tree->cells);
    ARRAY_RELEASE(allocator, tree->touched);
}

bool cairn__tree_reserve(region_tree *tree, const cairn_allocator *allocator)
{
    const int wanted = max_int(tree->regions.count + (tree->free_region == NONE),
                               tree->box_count / SPARSE_COUNT + SPARE_REGIONS);
    return ARRAY_RESERVE(allocator, tree->regions, wanted) &&
           ARRAY_RESERVE(allocator, tree->notes, tree->regions.capacity) &&
           ARRAY_RESERVE(allocator, tree->touched, tree->regions.capacity) &&
           ARRAY_RESERVE(allocator, tree->nodes, 2 * tree->regions.capacity) &&
           ARRAY_RESERVE(allocator, tree->cells, 2 * tree->regions.capacity);
}

static int new_node(region_tree *tree)
{
    int node = tree->free_node;
    if (node == NONE) {
        node = tree->nodes.count++;
        tree->cells.count++;
    } else {
        tree->free_node = tree->nodes.items[node].parent;
    }
    tree->nodes.items[node] = (tree_node){.parent = NONE, .region = NONE};
    return node;
}

static void free_node(region_tree *tree, int node)
{
    tree->nodes.items[node].parent = tree->free_node;
    tree->free_node = node;
}

static box_key key_of_entry(const region_tree *tree, uint32_t entry)
{
    return key_of(&tree->records.items[entry_id(entry)].box, entry_id(entry));
}

static void fill_leaf(region_tree *tree, int leaf, const uint32_t *entries, int count)
{
    tree_node *node = &tree->nodes.items[leaf];
    for (int i = 0; i < count; i++) tree->homes.items[entry_id(entries[i])] = node->region;
    tree->cells.items[leaf].key = key_of_entry(tree, entries[0]);
    node->bounds =
        cairn__region_fill(&tree->regions.items[node->region], entries, count, tree->records.items);
    tree_touch(tree, node->region);
}

static int new_leaf(region_tree *tree, const uint32_t *entries, int count)
{
    int index = tree->free_region;
    if (index == NONE) {
        index = tree->regions.count++;
        tree->notes.items[tree->notes.count++] = (region_note){0, false};
    } else {
        tree->free_region = tree->regions.items[index].leaf;
    }
    const int leaf = new_node(tree);
    tree->nodes.items[leaf].region = index;
    tree->regions.items[index].leaf = leaf;
    fill_leaf(tree, leaf, entries, count);
    return leaf;
}

/* Hangs `heir` where `node` hangs. */
static void replace_node(region_tree *tree, int node, int heir)
{
    const int parent = tree->nodes.items[node].parent;
    int *holders = parent == NONE ? tree->roots : tree->nodes.items[parent].children;
    holders[holders[1] == node] = heir;
    tree->nodes.items[heir].parent = parent;
}

static int sibling_of(const region_tree *tree, int node)
{
    const int *children = tree->nodes.items[tree->nodes.items[node].parent].children;
    return children[children[0] == node];
}

void cairn__tree_refit(region_tree *tree, int node)
{
    tree_node *nodes = tree->nodes.items;
    for (int at = nodes[node].parent; at != NONE; at = nodes[at].parent) {
        const aabb bounds =
            aabb_union(&nodes[nodes[at].children[0]].bounds, &nodes[nodes[at].children[1]].bounds);
        if (aabb_contains(&bounds, &nodes[at].bounds) && aabb_contains(&nodes[at].bounds, &bounds))
            return;
        nodes[at].bounds = bounds;
    }
}

void cairn__tree_order_touched(region_tree *tree)
{
    if (tree->touched.count < SPARE_REGIONS + tree->regions.count / 8) return;
    for (int at = tree->free_region; at != NONE; at = tree->regions.items[at].leaf)
        tree->notes.items[at].touched = false;
    int waiting[MAX_TREE_DEPTH + 2], count = 0;
    for (int i = 0; i < 2; i++)
        if (tree->roots[i] != NONE) waiting[count++] = tree->roots[i];
    tree->touched.count = 0;
    while (count > 0) {
        const tree_node *node = &tree->nodes.items[waiting[--count]];
        if (node->region == NONE) {
            waiting[count++] = node->children[0];
            waiting[count++] = node->children[1];
        } else if (tree->notes.items[node->region].touched) {
            tree->touched.items[tree->touched.count++] = node->region;
        }
    }
}

void cairn__tree_refit_touched(region_tree *tree)
{
    for (int i = 0; i < tree->touched.count; i++)
        PREFETCH(&tree->regions.items[tree->touched.items[i]]);
    for (int i = 0; i < tree->touched.count; i++) {
        const box_region *region = &tree->regions.items[tree->touched.items[i]];
        if (region->count > 0) cairn__tree_refit(tree, region->leaf);
    }
}

/* Puts a branch above `node`, whose other child is `leaf`. */
static void branch_off(region_tree *tree, int node, int leaf, int rank)
{
    const int branch = new_node(tree), side = key_bit(&tree->cells.items[leaf].key, rank);
    tree_node *nodes = tree->nodes.items;
    tree->cells.items[branch] = (tree_cell){tree->cells.items[leaf].key, rank};
    replace_node(tree, node, branch);
    nodes[branch].children[side] = leaf;
    nodes[branch].children[!side] = node;
    nodes[node].parent = nodes[leaf].parent = branch;
    nodes[branch].bounds = aabb_union(&nodes[node].bounds, &nodes[leaf].bounds);
    cairn__tree_refit(tree, branch);
}

/* Shares a full leaf's boxes and one more between it and a new leaf. */
static void split_leaf(region_tree *tree, int leaf, uint32_t extra)
{
    const box_region *region = &tree->regions.items[tree->nodes.items[leaf].region];
    const box_key extra_key = key_of_entry(tree, extra);
    int ranks[REGION_CAPACITY], rank = 0;
    for (int i = 0; i < REGION_CAPACITY; i++) {
        const box_key key = key_of_entry(tree, region->entries[i]);
        ranks[i] = key_difference(&key, &extra_key);
        rank = max_int(rank, ranks[i]);
    }
    uint32_t sides[2][REGION_CAPACITY + 1] = {{extra}};
    int counts[2] = {1, 0};
    for (int i = 0; i < REGION_CAPACITY; i++) {
        const bool apart = ranks[i] == rank;
        sides[apart][counts[apart]++] = region->entries[i];
    }
    fill_leaf(tree, leaf, sides[0], counts[0]);
    branch_off(tree, leaf, new_leaf(tree, sides[1], counts[1]), rank);
}

void cairn__tree_insert(region_tree *tree, uint32_t id)
{
    const box_record *record = &tree->records.items[id];
    const uint32_t entry = id | ENTRY_CHANGED;
    const box_key key = key_of(&record->box, id);
    tree->box_count++;

    int at = tree->roots[record->passive];
    if (at == NONE) {
        tree->roots[record->passive] = new_leaf(tree, &entry, 1);
        return;
    }
    while (tree->nodes.items[at].region == NONE) {
        const tree_cell *cell = &tree->cells.items[at];
        const int rank = key_difference(&key, &cell->key);
        if (rank > cell->rank) {
            branch_off(tree, at, new_leaf(tree, &entry, 1), rank);
            return;
        }
        at = tree->nodes.items[at].children[key_bit(&key, cell->rank)];
    }

    tree_node *leaf = &tree->nodes.items[at];
    if (tree->regions.items[leaf->region].count == REGION_CAPACITY) {
        split_leaf(tree, at, entry);
        return;
    }
    tree->homes.items[id] = leaf->region;
    cairn__region_insert(&tree->regions.items[leaf->region], entry, &record->box);
    tree_touch(tree, leaf->region);
    leaf->bounds = aabb_union(&leaf->bounds, &record->box);
    cairn__tree_refit(tree, at);
}

/* Frees a leaf, its region and the branch above it. */
static void drop_leaf(region_tree *tree, int leaf)
{
    const tree_node node = tree->nodes.items[leaf];
    if (node.parent == NONE) {
        tree->roots[tree->roots[1] == leaf] = NONE;
    } else {
        const int sibling = sibling_of(tree, leaf);
        replace_node(tree, node.parent, sibling);
        free_node(tree, node.parent);
        cairn__tree_refit(tree, sibling);
    }
    free_node(tree, leaf);
    tree->regions.items[node.region].count = 0;
    tree->regions.items[node.region].leaf = tree->free_region;
    tree->free_region = node.region;
}

static bool merge_with_sibling(region_tree *tree, int leaf)
{
    if (tree->nodes.items[leaf].parent == NONE) return false;
    const int sibling = sibling_of(tree, leaf);
    if (tree->nodes.items[sibling].region == NONE) return false;
    const box_region *own = &tree->regions.items[tree->nodes.items[leaf].region];
    const box_region *other = &tree->regions.items[tree->nodes.items[sibling].region];
    if (own->count + other->count > MERGED_COUNT) return false;

    uint32_t entries[MERGED_COUNT];
    memcpy(entries, own->entries, (size_t)own->count * sizeof *entries);
    memcpy(entries + own->count, other->entries, (size_t)other->count * sizeof *entries);
    fill_leaf(tree, leaf, entries, own->count + other->count);
    drop_leaf(tree, sibling);
    return true;
}

void cairn__tree_remove(region_tree *tree, uint32_t id)
{
    box_region *region = &tree->regions.items[tree->homes.items[id]];
    cairn__region_remove(region, id);
    tree_touch(tree, tree->homes.items[id]);
    tree->homes.items[id] = NONE;
    tree->box_count--;
    if (region->count == 0)
        drop_leaf(tree, region->leaf);
    else
        while (merge_with_sibling(tree, region->leaf)) continue;
}

bool cairn__tree_move_within(region_tree *tree, uint32_t id, const aabb *box)
{
    box_record *record = &tree->records.items[id];
    box_region *region = &tree->regions.items[tree->homes.items[id]];
    tree_node *leaf = &tree->nodes.items[region->leaf];
    if (leaf->parent != NONE) {
        const box_key key = key_of(box, id);
        if (key_difference(&key, &tree->cells.items[region->leaf].key) >=
            tree->cells.items[leaf->parent].rank)
            return false;
    }
    record->box = *box;
    cairn__region_move(region, id, record);
    leaf->bounds = aabb_union(&leaf->bounds, box);
    return true;
}
