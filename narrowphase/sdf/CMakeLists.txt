add_subdirectory(field)
cairn_sources()
