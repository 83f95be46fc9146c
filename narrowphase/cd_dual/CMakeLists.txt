cairn_sources(cd_dual.c search_faces.c search_edges.c)
