if(DEPENDENCY_PHASE)
  # There is no such library, so this shows a plugin that is removed with a reason.
  find_library(TINYGPU_LIBRARY tinygpu)
  if(NOT TINYGPU_LIBRARY)
    cmtui_remove_plugin(gpu "the library tinygpu was not found")
  endif()
endif()

cmtui_add_plugin(gpu SOURCES gpu.c HELP "Scan tables on a graphics card."
  DYNAMIC_ONLY CATEGORIES experimental LINK_LIBRARIES ${TINYGPU_LIBRARY})
