#include "plugin.h"

TINYDB_PLUGIN(pam, "checks passwords");
