cairn_sources(shape.c primitives.c round_ray.c round_surface.c box.c triangle.c
  polytope.c polytope_cells.c polytope_lanes.c polytope_ray.c hull.c hull_faces.c hull_flat.c quickhull.c
  convex.c sampled.c triangle_builder.c)
