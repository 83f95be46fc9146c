cairn_sources(
  base.c
  elementary.c
  error.c
  hash.c
  memory.c
  simd.c
)
