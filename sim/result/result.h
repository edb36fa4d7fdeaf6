/* What a command found out. It becomes JSON only here. */
#pragma once

#include "result/advice_fields.h"
#include "result/calibration_fields.h"
#include "result/plan_fields.h"
#include "result/platform_fields.h"
#include "result/rates_fields.h"
#include "result/report_details_fields.h"
#include "result/settings_and_versions.h"
#include "result/sweep_table.h"

/* The first three follow the order of sweep.command's choices. */
typedef enum {
  RESULT_RUN,
  RESULT_PLAN,
  RESULT_VALIDATE,
  RESULT_SWEEP,
  RESULT_ADVICE,
  RESULT_CALIBRATION,
  RESULT_PLATFORM,
  RESULT_RATES,
  RESULT_FETCH,
  RESULT_REPORT,
  RESULT_DETAILS
} ResultKind;

/* The command that makes each kind. */
extern const char *const result_commands[];

typedef struct {
  int64_t rows, nonzeros, nodes, ranks;
  char *process_grid; /* NULL unless the partition is into boxes */
} JobSize;

typedef struct {
  ResultKind point_kind;
  int64_t points, finished, failed;
  LIST(char *) keys;
  Table results;
  bool seeded; /* the last key is the seed */
  Table summary;
} SweepResult;

typedef struct {
  ResultKind kind;
  char *scenario; /* its name, or NULL */
  Warnings warnings;
  JobSize size;  /* for run, plan, validate and advise */
  char *engine;  /* for run and validate, but not in what release 1.0 stored */
  Inputs inputs; /* for those, and for the first point of a sweep */
  union {
    RunResult run;
    PlanResult plan;
    SweepResult sweep;
    AdviceResult advice;
    CalibrationResult calibration;
    PlatformResult platform;
    RatesResult rates;
    char *path;
    RunDetails details;
  };
} Result;

Result *result_new(ResultKind kind, const char *scenario);
void result_free(Result *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Result, result_free)

/* Leaves the result as it is. */
char *result_json(Result *result);
/* Refuses a file that holds no result of this kind. */
Result *result_read(const char *path, ResultKind kind, GError **error);
/* A result's place in a folder, such as DIRECTORY/run.json. */
char *result_path(const char *directory, ResultKind kind);
bool result_store(Result *result, const char *directory, GError **error);

/* A time as results hold it: to the picosecond, which is the precision of the simulation. */
double to_picosecond(double seconds);
