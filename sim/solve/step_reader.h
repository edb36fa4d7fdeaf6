/* Follows a recording for the timing. Each step of the arithmetic must wait to hear whether a loss has struck the one
 * before. But after the last loss there is nothing to hear, so it can run ahead on other threads. */
#pragma once

#include "solve/step_recording.h"

typedef struct StepReader StepReader;

typedef struct {
  const Step *step; /* NULL at the end */
  EsrMark mark;
} MarkedStep;

/* Stands where the recording does. Nobody else may use that until the reader is freed. */
StepReader *step_reader_create(Recording *recording, bool may_run_ahead);
/* Once it has passed the last loss, only at the end of the solve. */
void step_reader_free(StepReader *reader);

/* As recording_peek() and recording_advance(). */
const Step *step_reader_peek(StepReader *reader, EsrMark *mark);
void step_reader_advance(StepReader *reader, const Loss *loss);
