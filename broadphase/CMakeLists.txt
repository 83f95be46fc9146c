cairn_sources(
  broadphase.c
  pairs.c
  region.c
  search.c
  sweep_lanes.c
  tree.c
)
