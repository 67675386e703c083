#include "plugin.h"

TINYDB_PLUGIN(csv, "reads and writes CSV");
