/* What a run keeps for its report, in details.json. */
#pragma once

#include "result/json_codec.h"

typedef struct {
  double iteration, time, residual;
  double after_recovery; /* 1 or 0 */
} HistoryPoint;

typedef LIST(HistoryPoint) History;

/* One exchange between two groups of ranks, named by their first. */
typedef struct {
  double from, to, bytes, redundant_bytes;
} TrafficCell;

typedef struct {
  int64_t down, up, cables;
} LevelShape;

/* The machine at the end has one of these letters for each vertex, and for each cable. */
enum {
  VERTEX_WORKING = 'w',
  VERTEX_SPARE = 's',
  VERTEX_REPLACEMENT = 'r',
  VERTEX_CUT_OFF = 'c',
  VERTEX_DEAD = 'd',
  VERTEX_SLOW = 'l',
  VERTEX_UNUSED = 'u'
};
enum { CABLE_UP = 'u', CABLE_SLOW = 's', CABLE_DEAD = 'd' };

typedef struct {
  char *vertices, *cables;
  LIST(LevelShape) levels; /* of a fat tree */
  char *topology;          /* of any other, which release 1.0 did not describe; otherwise NULL */
  Indices sizes;           /* of a torus or a dragonfly */
  Indices ends;            /* of a fabric: two vertices for each cable */
  LIST(char *) switches;   /* and their names */
} MachineDetails;

typedef struct {
  struct {
    History reference, run;
  } history;
  struct {
    int64_t bin; /* the ranks in a group */
    LIST(TrafficCell) cells;
  } traffic;
  MachineDetails machine;
} RunDetails;

void details_fields(const Codec *codec, RunDetails *details);
