/* The options are macros here without any #include: see ADD_COMPILE_DEFINITIONS. */

#include <stdio.h>

#include "cmtui_plugins.h"
#include "plugin.h"

#define DECLARE(id, name) extern const struct plugin id##_plugin;
CMTUI_BUILTIN_PLUGINS(DECLARE)

#define SHOW_SWITCH(option) printf("  %s = %s\n", #option, option ? "ON" : "OFF")
#define SHOW_TEXT(option) printf("  %s = %s\n", #option, option)

static void show_settings(void) {
  puts("settings:");
  SHOW_SWITCH(EMBEDDED);
  SHOW_SWITCH(WITH_THREADS);
  SHOW_TEXT(DATA_DIR);
  SHOW_TEXT(CONFIG_FILE);
  printf("  DURABILITY = %s\n", DURABILITY_FULL ? "FULL" : DURABILITY_NORMAL ? "NORMAL" : "NONE");
  SHOW_SWITCH(WITH_WAL);
  SHOW_SWITCH(WITH_CHECKSUMS);
  printf("  PAGE_BYTES = %d\n", PAGE_BYTES_16384 ? 16384 : PAGE_BYTES_8192 ? 8192 : 4096);
  SHOW_TEXT(CACHE_PAGES);
  SHOW_SWITCH(WITH_NETWORK);
  SHOW_TEXT(LISTEN_PORT);
  SHOW_SWITCH(WITH_IPV6);
  SHOW_SWITCH(WITH_TLS);
  printf("  TLS_VERSION = %s\n", TLS_VERSION_1_2 ? "1.2" : "1.3");
  SHOW_SWITCH(WITH_REPLICATION);
  printf("  LOG_LEVEL = %s\n", LOG_LEVEL_TRACE ? "TRACE" : LOG_LEVEL_INFO ? "INFO" : "ERROR");
  SHOW_SWITCH(WITH_ASSERTIONS);
  SHOW_SWITCH(WITH_STATISTICS);
  SHOW_TEXT(NAMES_POLICY);
  SHOW_TEXT(DATES_POLICY);
}

/* Returns the number of failures. */
static int show_plugin(const char *name, const char *how, const struct plugin *plugin) {
  printf("  %s (%s): %s\n", name, how, plugin ? plugin->purpose : "FAILED TO LOAD");
  return plugin == NULL;
}

#define SHOW_LINKED(id, name) failures += show_plugin(name, "static", &id##_plugin);
#define SHOW_LOADED(id, name) \
  failures += show_plugin(name, "dynamic", load_plugin("plugin_" name MODULE_SUFFIX, #id "_plugin"));

int main(void) {
  int failures = 0;
  printf("This is %s.\n", SERVER_NAME);
  show_settings();
  puts("plugins:");
  CMTUI_BUILTIN_PLUGINS(SHOW_LINKED)
  CMTUI_DYNAMIC_PLUGINS(SHOW_LOADED)
  return failures != 0;
}
