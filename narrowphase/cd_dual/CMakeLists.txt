cairn_sources(cd_dual.c dismiss.c search_faces.c search_edges.c)
