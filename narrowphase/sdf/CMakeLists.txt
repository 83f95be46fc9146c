add_subdirectory(field)
cairn_sources(cuboids.c octree.c parts.c query.c scatter.c)
