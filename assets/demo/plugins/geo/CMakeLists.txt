if(DEPENDENCY_PHASE)
  # Looked for only if the plugin is selected. Some systems have no separate maths library.
  find_library(MATH_LIBRARY m)
  mark_as_advanced(MATH_LIBRARY)
  if(MATH_LIBRARY)
    set(GEO_LIBRARIES "${MATH_LIBRARY}")
  endif()
endif()

cmtui_add_plugin(geo SOURCES geo.c HELP "Measure distances on the globe."
  DYNAMIC_ONLY LINK_LIBRARIES ${GEO_LIBRARIES})
cmtui_add_plugin_test(geo SOURCES test_geo.c)
