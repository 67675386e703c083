cmtui_add_plugin(zstd SOURCES zstd.c HELP "Compress pages with zstd." CATEGORIES compression)
