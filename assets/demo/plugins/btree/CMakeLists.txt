cmtui_add_plugin(btree SOURCES btree.c HELP "Index tables with B-trees."
  STATIC_ONLY CATEGORIES storage)
