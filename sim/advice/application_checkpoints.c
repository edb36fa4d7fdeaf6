#include "advice/application_checkpoints.h"

#include <math.h>

/* A node's own, its partner's, and the partner's next one while that arrives. */
enum { COPIES_IN_MEMORY = 3 };

Application application_read(const Config *config)
{
  return (Application){setting_integer(config, "advice", "job") == 1, setting_real(config, "application", "other-time"),
                       setting_real(config, "application", "state"),
                       setting_given(config, "platform", "local-bandwidth") != NULL,
                       setting_real(config, "platform", "local-bandwidth")};
}

/* A node keeps its own copy, and then its partner's as that arrives. A replacement needs as long to get both back. */
static CheckpointCosts with_partner(const Scenario *scenario, const Application *application, bool on_disk,
                                    double transfer)
{
  const double own = on_disk ? application->state / application->disk_bandwidth
                             : 2 * application->state / scenario->platform->node.memory_bandwidth;
  const double time = own + fmax(transfer, on_disk ? own : 0);
  return (CheckpointCosts){time, time, time, !on_disk || scenario->replacement != REPLACE_IN_PLACE,
                           .memory = on_disk ? 0 : COPIES_IN_MEMORY * application->state};
}

CheckpointCosts checkpoint_costs(const Scenario *scenario, const Application *application, Keeping keeping,
                                 double transfer)
{
  const Storage *storage = &scenario->platform->storage;
  const double state = application->state, all = storage_time(storage, state * scenario->nodes, state);
  if (state > 0 && keeping == KEPT_ON_STORAGE)
    return (CheckpointCosts){all, storage_time(storage, state, state), all, .reaches_storage = true,
                             .storage_read = all};
  CheckpointCosts costs = {0};
  if (state > 0 && keeping != KEPT_NOWHERE)
    costs =
        with_partner(scenario, application,
                     keeping == KEPT_LOCALLY || (keeping == KEPT_ON_TWO_LEVELS && application->has_disks), transfer);
  costs.reaches_storage = keeping == KEPT_ON_STORAGE || keeping == KEPT_ON_TWO_LEVELS;
  costs.storage_write = costs.storage_read = costs.reaches_storage ? all : 0;
  return costs;
}
