add_subdirectory(field)
cairn_sources(
  collide.c crease.c cuboids.c descent_lanes.c distance.c octree.c overlap_points.c parts.c patches.c
  proxy.c query.c scatter.c search.c solid.c survey.c)
