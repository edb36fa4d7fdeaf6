#pragma once

/* A GArray's elements. Unlike &g_array_index(array, Type, 0), this is defined for one that has none. */
#define ELEMENTS(array, Type) ((Type *)(void *)(array)->data)
