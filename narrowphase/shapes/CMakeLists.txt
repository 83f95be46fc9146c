cairn_sources(shape.c)
