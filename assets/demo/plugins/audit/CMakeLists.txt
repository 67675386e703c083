cmtui_add_plugin(audit SOURCES audit.c HELP "Log who ran which query."
  DYNAMIC_ONLY CATEGORIES security)
