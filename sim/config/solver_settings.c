#include "config/solver_settings.h"

#include "job/algorithm_tables.h"

EsrSettings solver_settings_read(const Config *config)
{
  EsrSettings settings = settings_default();
  const Key *key = NULL;
  for (size_t k = 0; (key = key_at(k)) != NULL; k++) {
    void *member = (char *)&settings + key->member.offset;
    if (key->type == KEY_ALGORITHM) {
      g_autofree char *name = setting_choice(config, key->section, key->name);
      settings_choose(&settings, (EsrChoice)key->table, name);
    } else if (key->member.type == MEMBER_REAL) {
      *(double *)member = setting_real(config, key->section, key->name);
    } else if (key->member.type == MEMBER_INTEGER && key->type != KEY_TEXT) {
      *(int32_t *)member = setting_integer(config, key->section, key->name);
    } else if (key->member.type == MEMBER_FLAG) {
      *(bool *)member = setting_integer(config, key->section, key->name) == 1;
    }
  }
  settings_settle(&settings);
  return settings;
}

void solver_settings_digest(const EsrSettings *settings, GChecksum *checksum)
{
  static const gssize sizes[] = {
      [MEMBER_FLAG] = sizeof(bool), [MEMBER_INTEGER] = sizeof(int32_t), [MEMBER_REAL] = sizeof(double)};
  const Key *key = NULL;
  for (size_t k = 0; (key = key_at(k)) != NULL; k++) {
    if ((key->type != KEY_ALGORITHM && key->member.type == MEMBER_NONE) || !key_affects(key, settings))
      continue;
    g_checksum_update(checksum, (const guchar *)key->name, -1);
    if (key->type == KEY_ALGORITHM)
      g_checksum_update(checksum, (const guchar *)settings_chosen(settings, (EsrChoice)key->table), -1);
    else
      g_checksum_update(checksum, (const guchar *)settings + key->member.offset, sizes[key->member.type]);
  }
}
