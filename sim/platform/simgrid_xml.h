/* SimGrid's platform files. */
#pragma once

#include "platform/platform.h"

#define XML_PROLOGUE "<?xml version='1.0'?>\n<!DOCTYPE platform SYSTEM \"https://simgrid.org/simgrid.dtd\">\n"
#define XML_ROOT "<platform version=\"4.1\">"

/* A file has either `cluster` or `text`. */
typedef struct {
  Config *cluster;    /* the [platform] section for its fat tree, torus or dragonfly */
  char *text;         /* XML that this SimGrid takes */
  GPtrArray *hosts;   /* the names of those that can compute, in the file's order */
  bool has_loopbacks; /* it says how messages inside a host travel */
} XmlPlatform;

bool xml_recognise(const char *text);
/* Warns of what it leaves out. Single hosts beside a cluster count only if the `needed` nodes fit with them, and not
 * without. */
bool xml_import(const char *path, const char *text, int32_t needed, XmlPlatform *platform, Warnings *warnings,
                GError **error);
void xml_platform_clear(XmlPlatform *platform);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(XmlPlatform, xml_platform_clear)

char *xml_export(const Platform *platform, Warnings *warnings);
