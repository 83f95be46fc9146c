cairn_sources(
  base.c
  error.c
  hash.c
  memory.c
  simd.c
)
