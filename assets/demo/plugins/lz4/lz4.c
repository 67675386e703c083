#include "plugin.h"

#ifdef HIGH_COMPRESSION
TINYDB_PLUGIN(lz4hc, "compresses pages harder");
#else
TINYDB_PLUGIN(lz4, "compresses pages quickly");
#endif
