#include "plugin.h"

TINYDB_PLUGIN(cluster, "spreads tables over servers");
