/* What a result was made from. */
#pragma once

#include "result/json_codec.h"

typedef struct {
  char *name; /* section.key, or a program */
  char *value;
} NamedText;

typedef LIST(NamedText) NamedTexts;

typedef struct {
  NamedTexts settings; /* all of them, defaults included, as they were written */
  NamedTexts versions;
} Inputs;

/* The settings that a summary repeats. */
typedef struct {
  const char *matrix, *method, *preconditioner, *strategy, *checkpoint, *copies, *placement, *mode;
  const char *reconstruction, *stored, *steps;
} Choices;

void named_texts_add(NamedTexts *list, const char *name, const char *value);
NamedTexts named_texts_copy(NamedTexts list);
void named_texts_clear(NamedTexts *list);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(NamedTexts, named_texts_clear)
/* As one object, whose members have the dots in their names. */
void named_texts_flat_fields(const Codec *codec, const char *path, NamedTexts *list);
Inputs inputs_copy(const Inputs *inputs);
Choices inputs_choices(const Inputs *inputs);
/* The version of esrsim, and the digest of its model; release 1.0 has "" for that. */
const char *inputs_release(const Inputs *inputs);
const char *inputs_model(const Inputs *inputs);
void inputs_fields(const Codec *codec, Inputs *inputs);
