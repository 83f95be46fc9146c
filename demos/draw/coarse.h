/* Fewer triangles, for a mesh that is drawn very many times. */
#ifndef CAIRN_DEMOS_DRAW_COARSE_H
#define CAIRN_DEMOS_DRAW_COARSE_H

#include <cairn/shape.h>

/* A mesh of roughly `wanted` triangles, which borrows the normals of `fine`. The caller frees it.
 * NULL if that would save too little to be worth the loss. */
cairn_triangles *coarsen(const cairn_triangles *fine, int wanted);

#endif
