set(sources epa.c expansion.c gjk.c simplex.c)
cairn_sources(${sources})

# GCC pairs up loads of coordinates that were just stored one by one, and the processor then waits
# for the stores: a query takes about a tenth longer.
set_source_files_properties(${sources} TARGET_DIRECTORY cairn_objects
  PROPERTIES COMPILE_OPTIONS $<$<C_COMPILER_ID:GNU>:-fno-tree-vectorize>)
