/* SimGrid's <cluster>, and the attributes that other elements share with it. */
#pragma once

#include "config/ini_file.h"

typedef struct {
  const char **names, **values;
} Attributes;

/* The present name of an element or attribute. */
const char *xml_renamed(const char *name);
/* "" for one that is absent. */
const char *xml_attribute(Attributes attributes, const char *name);
/* Of all the cores of a host. NAN if it cannot be read. */
double xml_speed(Attributes attributes);

/* Whether a generator of ours builds the same network. */
bool xml_cluster_is_known(Attributes attributes);
/* Its [platform] section. `nodes` are those of its radical, and become those that its shape uses. */
Config *xml_cluster_read(Attributes attributes, const char *path, int line, guint *nodes, GError **error);
/* Whether that section leaves out what an attribute says. */
bool xml_cluster_ignores(Attributes attributes, const char *name);
