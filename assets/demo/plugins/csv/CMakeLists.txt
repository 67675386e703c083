cmtui_add_plugin(csv SOURCES csv.c HELP "Import and export CSV." ADD_TEST)
