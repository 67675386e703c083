#include <string.h>

#include "plugin.h"

extern const struct plugin csv_plugin;

int main(void) { return strstr(csv_plugin.purpose, "CSV") == NULL; }
