/* The slips that people make in typing YAML: those that can be forgiven, and words for the others. */
#ifndef GF_STUDY_YAML_SLIPS_H
#define GF_STUDY_YAML_SLIPS_H

#include <yaml.h>

/* Blanks become spaces. A tab that indents a value stays, to be refused: its width is anyone's guess. `to` is
 * zeroed, and as long as `from`. */
void gf_yaml_plain_blanks(const char *from, char *to);

/* libyaml names the rule that `text` broke. This names the slip that usually breaks it. */
const char *gf_yaml_likely_cause(const yaml_parser_t *parser, const char *text);

#endif
