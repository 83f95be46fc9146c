cairn_sources(clip.c convex.c feature.c patch.c reduce.c)
