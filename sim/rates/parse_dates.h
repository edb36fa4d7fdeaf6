/* Moments as logs write them. */
#pragma once

#include <stdbool.h>

typedef enum { ORDER_MDY, ORDER_DMY, ORDER_YMD, ORDERS } DateOrder;
extern const char *const date_order_names[];

/* Seconds since 1970, or NAN. The order matters only where neither a year of four digits in front nor a month's name
 * settles it. A time without a zone is taken as UTC. */
double date_parse(const char *text, DateOrder order);
