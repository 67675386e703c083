#ifndef TINYDB_PLUGIN_H
#define TINYDB_PLUGIN_H

struct plugin {
  const char *purpose;
};

#ifdef _WIN32
#define TINYDB_EXPORT __declspec(dllexport)
#else
#define TINYDB_EXPORT
#endif

/* Defines the symbol <name>_plugin, by which the program finds a plugin, linked or loaded. */
#define TINYDB_PLUGIN(name, purpose) TINYDB_EXPORT const struct plugin name##_plugin = {purpose}

/* The plugin that the module `file` defines as `symbol`, or null. */
const struct plugin *load_plugin(const char *file, const char *symbol);

#endif
