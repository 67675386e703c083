cmtui_add_plugin(json SOURCES json.c HELP "Import and export JSON.")

if(ADDTESTING_PHASE)
  # The program is defined after the plugins, and exists by now.
  add_test(NAME json_is_listed COMMAND ${PROGRAM})
  set_tests_properties(json_is_listed PROPERTIES PASS_REGULAR_EXPRESSION "writes JSON")
endif()
