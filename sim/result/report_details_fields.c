#include "result/report_details_fields.h"

static void history_fields(const Codec *c, const char *path, History *history)
{
  for (guint k = codec_list(c, path); k > 0; k--)
    (void)LIST_ADD(*history);
  for (guint k = 0; k < history->count; k++) {
    HistoryPoint *point = &history->at[k];
    codec_tuple(c, path, k, (double *[]){&point->iteration, &point->time, &point->residual, &point->after_recovery}, 4);
  }
  if (c->mode == CODEC_FREE)
    g_free(history->at);
}

static void traffic_fields(const Codec *c, const char *path, RunDetails *details)
{
  for (guint k = codec_list(c, path); k > 0; k--)
    (void)LIST_ADD(details->traffic.cells);
  for (guint k = 0; k < details->traffic.cells.count; k++) {
    TrafficCell *cell = &details->traffic.cells.at[k];
    codec_tuple(c, path, k, (double *[]){&cell->from, &cell->to, &cell->bytes, &cell->redundant_bytes}, 4);
  }
  if (c->mode == CODEC_FREE)
    g_free(details->traffic.cells.at);
}

static void shape_fields(const Codec *c, LevelShape *level)
{
  codec_integer(c, "down", &level->down);
  codec_integer(c, "up", &level->up);
  codec_integer(c, "cables", &level->cables);
}

static void name_fields(const Codec *c, char **name)
{
  codec_text(c, "name", name);
}

void details_fields(const Codec *c, RunDetails *details)
{
  history_fields(c, "history.reference", &details->history.reference);
  history_fields(c, "history.run", &details->history.run);
  codec_integer(c, "traffic.bin", &details->traffic.bin);
  traffic_fields(c, "traffic.cells", details);
  codec_text(c, "machine.vertices", &details->machine.vertices);
  codec_text(c, "machine.cables", &details->machine.cables);
  CODEC_LIST(c, "machine.levels", details->machine.levels, shape_fields);
  if (codec_present(c, "machine.topology", &(bool){details->machine.topology != NULL})) {
    codec_text(c, "machine.topology", &details->machine.topology);
    codec_indices(c, "machine.sizes", &details->machine.sizes);
    codec_indices(c, "machine.ends", &details->machine.ends);
    CODEC_LIST(c, "machine.switches", details->machine.switches, name_fields);
  }
}
