/* Between a struct and its JSON. One function for each struct names every field once, with its dotted path, and serves
 * to write the struct, to read it, and to free it. */
#pragma once

#include "base/warnings.h"
#include "result/json_dotted_paths.h"

typedef struct {
  enum { CODEC_WRITE, CODEC_READ, CODEC_FREE } mode;
  JsonObject *object;
  char **unread; /* when reading: gets the path of the first field that is missing or of another type; may be NULL */
} Codec;

void codec_integer(const Codec *codec, const char *path, int64_t *value);
/* A count for which 0 means that there is none to give, and is null. */
void codec_positive(const Codec *codec, const char *path, int64_t *value);
/* What is not finite is null, and reads as NAN. */
void codec_real(const Codec *codec, const char *path, double *value);
void codec_flag(const Codec *codec, const char *path, bool *value);
void codec_text(const Codec *codec, const char *path, char **value);
/* The same for a field that is left out when NULL. */
void codec_optional_text(const Codec *codec, const char *path, char **value);
void codec_indices(const Codec *codec, const char *path, Indices *value);
/* The list `warnings`, which release 1.0 did not write. */
void codec_warnings(const Codec *codec, Warnings *warnings);
/* An enum, by the names in a list that ends in NULL. Returns the value. */
guint codec_choice(const Codec *codec, const char *path, const char *const *names, guint value);
/* Whether fields that a result may lack are there, as the one at `path` shows. */
bool codec_present(const Codec *codec, const char *path, bool *present);

/* A LIST of objects, with fields(codec, element) for each. */
#define CODEC_LIST(codec, path, list, fields)                  \
  do {                                                         \
    for (guint k_ = codec_list((codec), (path)); k_ > 0; k_--) \
      (void)LIST_ADD(list);                                    \
    for (guint k_ = 0; k_ < (list).count; k_++) {              \
      const Codec item_ = codec_item((codec), (path), k_);     \
      fields(&item_, &(list).at[k_]);                          \
    }                                                          \
    if ((codec)->mode == CODEC_FREE)                           \
      g_free((list).at);                                       \
  } while (0)

/* Begins a list, and returns how many elements there are to read. */
guint codec_list(const Codec *codec, const char *path);
Codec codec_item(const Codec *codec, const char *path, guint index);
/* For the fields of an object at that path. */
Codec codec_object(const Codec *codec, const char *path);
/* An element of a list that is itself a list of `count` numbers. */
void codec_tuple(const Codec *codec, const char *path, guint index, double *const *values, guint count);
