cmtui_add_plugin(rocks SOURCES rocks.c HELP "Keep tables in compressed, sorted runs."
  CATEGORIES storage DEPENDS zstd)
