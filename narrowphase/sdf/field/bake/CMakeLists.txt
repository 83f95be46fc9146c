cairn_sources(
  bake.c block.c facet_tree.c grid_bake.c job.c nearest_lanes.c orient.c skin.c train.c
  train_lanes.c weld.c winding.c)
