/* What a result was made from. */
#pragma once

#include "result/codec.h"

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
  const char *matrix, *method, *preconditioner, *strategy, *checkpoint, *copies, *placement;
} Choices;

void named_texts_add(NamedTexts *list, const char *name, const char *value);
Inputs inputs_copy(const Inputs *inputs);
Choices inputs_choices(const Inputs *inputs);
/* The version of esrsim, and the digest of its model; release 1.0 has "" for that. */
const char *inputs_release(const Inputs *inputs);
const char *inputs_model(const Inputs *inputs);
void inputs_fields(const Codec *codec, Inputs *inputs);
