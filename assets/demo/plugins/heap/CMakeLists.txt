cmtui_add_plugin(heap SOURCES heap.c HELP "Keep tables in memory. The server cannot do without."
  STATIC_ONLY MANDATORY CATEGORIES storage)
