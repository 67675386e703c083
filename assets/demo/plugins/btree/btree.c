#include "plugin.h"

TINYDB_PLUGIN(btree, "indexes tables");
