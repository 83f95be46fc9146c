cairn_sources(
  baked.c callback.c domain.c expression.c expression_cuts.c expression_range.c grid.c
  kernels_lanes.c neural.c neural_lanes.c probe.c sdf_shape.c surface.c surface_draw.c
  surface_mass.c surface_simplify.c surface_vertex.c)
add_subdirectory(bake)
