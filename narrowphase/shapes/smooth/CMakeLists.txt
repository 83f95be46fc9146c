cairn_sources(blend.c custom.c ellipsoid.c fit.c flat.c revolved.c smooth_hull.c superquadric.c)
