cairn_sources(blend.c ellipsoid.c superquadric.c)
