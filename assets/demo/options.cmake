set(OPTION_GROUP "General")
cmtui_option(SERVER_NAME STRING "The name by which the server greets its clients."
  DEFAULT "tinydb" ADD_COMPILE_DEFINITIONS)
cmtui_option(EMBEDDED "Build for a small device: one thread, and no TLS."
  REQUIRES WITH_THREADS OFF WITH_TLS OFF ADD_COMPILE_DEFINITIONS)
cmtui_option(WITH_THREADS "Serve several clients at once." DEFAULT ON ADD_COMPILE_DEFINITIONS)
cmtui_option(DATA_DIR PATH "Where tables are kept." DEFAULT data ADD_COMPILE_DEFINITIONS)
cmtui_option(CONFIG_FILE FILEPATH "The file of settings that is read at start-up."
  DEFAULT tinydb.conf ADD_COMPILE_DEFINITIONS)

set(OPTION_GROUP "Storage")
cmtui_option(DURABILITY ENUM NONE NORMAL FULL
  "What survives a crash.
NONE keeps no log. NORMAL may lose the last second. FULL loses nothing, and detects torn pages."
  DEFAULT NORMAL
  REQUIRES
    IF NONE WITH_WAL OFF
    IF FULL WITH_WAL ON WITH_CHECKSUMS ON
  ADD_COMPILE_DEFINITIONS)
cmtui_option(WITH_WAL "Write changes to a log before the pages." DEFAULT ON ADD_COMPILE_DEFINITIONS)
cmtui_option(WITH_CHECKSUMS "Keep a checksum in each page." ADD_COMPILE_DEFINITIONS)
cmtui_option(PAGE_BYTES ENUM 4096 8192 16384 "The size of a page." ADD_COMPILE_DEFINITIONS)
cmtui_option(CACHE_PAGES STRING "How many pages are kept in memory." DEFAULT 1024
  VALIDATE CODE [[
    if(NOT CACHE_PAGES MATCHES "^[1-9][0-9]*$")
      message(FATAL_ERROR "CACHE_PAGES must be a positive number.")
    endif()
  ]]
  ADD_COMPILE_DEFINITIONS)

set(OPTION_GROUP "Network")
cmtui_option(WITH_NETWORK "Listen on a TCP port." DEFAULT ON ADD_COMPILE_DEFINITIONS)
cmtui_option(LISTEN_PORT STRING "The TCP port to listen on." DEFAULT 7447
  VALIDATE CODE [[
    if(NOT LISTEN_PORT MATCHES "^[0-9]+$" OR LISTEN_PORT LESS 1 OR LISTEN_PORT GREATER 65535)
      message(FATAL_ERROR "LISTEN_PORT must be a number from 1 to 65535.")
    endif()
  ]]
  ADD_COMPILE_DEFINITIONS)
cmtui_option(WITH_IPV6 "Listen on IPv6 too." REQUIRES WITH_NETWORK ON ADD_COMPILE_DEFINITIONS)
cmtui_option(WITH_TLS "Encrypt connections." REQUIRES WITH_NETWORK ON ADD_COMPILE_DEFINITIONS)
cmtui_option(TLS_VERSION ENUM 1.3 1.2 "The oldest version of TLS to accept."
  ADD_COMPILE_DEFINITIONS)
cmtui_option(WITH_REPLICATION "Stream the log to other servers."
  REQUIRES WITH_NETWORK ON DURABILITY FULL ADD_COMPILE_DEFINITIONS)

set(OPTION_GROUP "Diagnostics")
cmtui_option(LOG_LEVEL ENUM ERROR INFO TRACE "How much the server logs." DEFAULT INFO
  REQUIRES IF TRACE WITH_ASSERTIONS ON ADD_COMPILE_DEFINITIONS)
cmtui_option(WITH_ASSERTIONS "Check invariants at run time." ADD_COMPILE_DEFINITIONS)
cmtui_option(WITH_STATISTICS "Count reads and writes." MARK_AS_ADVANCED ADD_COMPILE_DEFINITIONS)
cmtui_option(WARNINGS_AS_ERRORS "Fail the build on a compiler warning." MARK_AS_ADVANCED)
unset(OPTION_GROUP)
