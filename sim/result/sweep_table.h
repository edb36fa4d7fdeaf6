/* A sweep's tables. A row has the swept keys and then a result's scalar fields, so its columns are not known in
 * advance. Those that esrsim itself uses again are also members. */
#pragma once

#include "result/run_fields.h"

/* Over the runs of one point with different seeds, with 95% intervals. */
typedef struct {
  int64_t runs, survived;
  double survival_rate, survival_low, survival_high, mean_time, mean_time_low, mean_time_high;
  double expected_failures; /* in one run; not in what release 1.0 stored */
} SeedSummary;

/* Why a point has no result. */
typedef struct {
  char *message; /* NULL if it has one */
  int64_t exit_status;
} PointError;

/* The figures that a row lacks are NAN. */
typedef struct {
  JsonObject *cells;
  PointError error;
  Warnings warnings; /* of a point that was read from its own file; its cell has them as text */
  bool is_run;
  Status status;
  double total_time;
  SeedSummary seeds;
} Row;

typedef LIST(Row) Table;

/* Each takes the swept keys and their values. The first adds nothing, and returns NULL, if the file holds no point. */
const Row *table_add_point(Table *table, const GPtrArray *keys, const GPtrArray *values, const char *path);
void table_add_seeds(Table *table, const GPtrArray *keys, const GPtrArray *values, SeedSummary seeds);
void table_fields(const Codec *codec, const char *path, Table *table);

/* The columns of all rows, in order. Those that only failed points have come last. */
GPtrArray *table_columns(const Table *table);
char *table_csv(const Table *table);
/* A cell as text; empty if the row has none. With `brief`, a fraction has five digits. */
char *row_cell(const Row *row, const char *column, bool brief);
/* NAN if it is none. A flag is 0 or 1. */
double row_number(const Row *row, const char *column);

/* What a point's file holds in the place of a result. */
char *point_error_json(PointError error);
