#include "timing/paje_trace.h"

#include <glib.h>

enum { CONTAINER_TYPE, STATE_TYPE, EVENT_TYPE, CREATE, DESTROY, SET_STATE, NEW_EVENT };

void paje_begin(FILE *file, int ranks)
{
  static const char *const definitions[][2] = {[CONTAINER_TYPE] = {"DefineContainerType", "Alias Type Name"},
                                               [STATE_TYPE] = {"DefineStateType", "Alias Type Name"},
                                               [EVENT_TYPE] = {"DefineEventType", "Alias Type Name"},
                                               [CREATE] = {"CreateContainer", "Time Alias Type Container Name"},
                                               [DESTROY] = {"DestroyContainer", "Time Type Name"},
                                               [SET_STATE] = {"SetState", "Time Type Container Value"},
                                               [NEW_EVENT] = {"NewEvent", "Time Type Container Value"}};
  if (!file)
    return;
  for (size_t k = 0; k < G_N_ELEMENTS(definitions); k++) {
    g_auto(GStrv) fields = g_strsplit(definitions[k][1], " ", -1);
    fprintf(file, "%%EventDef Paje%s %zu\n", definitions[k][0], k);
    for (GStrv field = fields; *field; field++)
      fprintf(file, "%%  %s %s\n", *field, g_str_equal(*field, "Time") ? "date" : "string");
    fputs("%EndEventDef\n", file);
  }
  fprintf(file, "%d R 0 Rank\n%d S R Activity\n%d E R Failure\n", CONTAINER_TYPE, STATE_TYPE, EVENT_TYPE);
  for (int rank = 0; rank < ranks; rank++)
    fprintf(file, "%d 0 r%d R 0 rank-%d\n", CREATE, rank, rank);
}

void paje_state(FILE *file, double time, int rank, const char *state)
{
  if (file)
    fprintf(file, "%d %.12f S r%d %s\n", SET_STATE, time, rank, state);
}

void paje_event(FILE *file, double time, int rank, const char *event)
{
  if (file)
    fprintf(file, "%d %.12f E r%d %s\n", NEW_EVENT, time, rank, event);
}

void paje_end(FILE *file, double time, int ranks)
{
  for (int rank = 0; file && rank < ranks; rank++)
    fprintf(file, "%d %.12f R r%d\n", DESTROY, time, rank);
}
