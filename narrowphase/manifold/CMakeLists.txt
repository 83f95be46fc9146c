cairn_sources(boxes.c clip.c convex.c feature.c patch.c reduce.c)
