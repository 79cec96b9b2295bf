/* A library to load and unload, built under two names for its function NAME. */
#include <stdlib.h>

void *NAME(size_t size);

void *NAME(size_t size) { return malloc(size); }
