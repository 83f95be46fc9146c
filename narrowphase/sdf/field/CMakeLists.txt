cairn_sources(
  callback.c domain.c expression.c expression_range.c grid.c kernels_lanes.c probe.c sdf_shape.c
  surface.c surface_draw.c surface_mass.c surface_simplify.c surface_vertex.c)
