cairn_sources(derivatives.c descent.c global.c rtr.c walk.c)
