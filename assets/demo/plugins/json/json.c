#include "plugin.h"

TINYDB_PLUGIN(json, "reads and writes JSON");
