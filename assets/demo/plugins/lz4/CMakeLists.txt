# Two variants from one source file.
cmtui_add_plugin(lz4 SOURCES lz4.c HELP "Compress pages quickly with LZ4." CATEGORIES compression)
cmtui_add_plugin(lz4hc SOURCES lz4.c HELP "Compress pages harder with LZ4."
  DEFAULT NO CATEGORIES compression COMPILE_DEFINITIONS HIGH_COMPRESSION)
