cairn_sources(closed_form.c dispatch.c pair.c)

add_subdirectory(shapes)
add_subdirectory(gjk_epa)
add_subdirectory(cd_dual)
add_subdirectory(rtr)
add_subdirectory(sdf)
add_subdirectory(manifold)
add_subdirectory(level)
