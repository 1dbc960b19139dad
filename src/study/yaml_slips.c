#include "study/yaml_slips.h"

#include <stdbool.h>
#include <string.h>

/* The bytes of a blank that looks like a space: a tab, or a no-break, thin or ideographic space. */
static size_t blank_size(const char *at)
{
    static const char *const blanks[] = {" ", "\t", "\xC2\xA0", "\xE2\x80\x89", "\xE2\x80\xAF", "\xE3\x80\x80"};
    for (size_t k = 0; k < sizeof blanks / sizeof *blanks; k++) {
        if (*at == *blanks[k] && strncmp(at, blanks[k], strlen(blanks[k])) == 0) {
            return strlen(blanks[k]);
        }
    }
    return 0;
}

void gf_yaml_plain_blanks(const char *from, char *to)
{
    bool indenting = false;
    for (const char *start = from; *from;) {
        if (from == start || from[-1] == '\n') {
            indenting = !strchr("#\n", from[strspn(from, " \t")]);
        }
        const size_t blank = blank_size(from);
        indenting &= blank > 0;
        if (blank && !(indenting && *from == '\t')) {
            *to++ = ' ';
            from += blank;
        } else if (strncmp(from, "\xE2\x80\x8B", 3) == 0) { /* a space of no width */
            from += 3;
        } else {
            *to++ = *from++;
        }
    }
}

static const char *line_start(const char *text, size_t line)
{
    for (; line > 0 && strchr(text, '\n'); line--) {
        text = strchr(text, '\n') + 1;
    }
    return text;
}

static bool lacks_space_after_colon(const char *line)
{
    line += strspn(line, " -");
    const size_t length = strcspn(line, ": \n#");
    return length > 0 && line[length] == ':' && !strchr(" \n", line[length + 1]);
}

const char *gf_yaml_likely_cause(const yaml_parser_t *parser, const char *text)
{
    const char *line = line_start(text, parser->problem_mark.line);
    const char *context = parser->context ? parser->context : "";
    const size_t before = parser->problem_mark.line - (parser->problem_mark.line > 0);
    if (line[strspn(line, " ")] == '\t') {
        return "this line is indented with a tab; use spaces";
    }
    if (strncmp(line, "```", 3) == 0) {
        return "this line is Markdown's, not the study's; remove it";
    }
    if (lacks_space_after_colon(line_start(text, before)) || lacks_space_after_colon(line)) {
        return "a key here or on the line before needs a space after its colon";
    }
    if (strstr(parser->problem, "mapping values")) {
        return "check the indentation and the colon of the line before, or put quotes round a text that holds ': '";
    }
    if (strstr(parser->problem, "escape") || strstr(parser->problem, "hexdecimal")) {
        return "a backslash is special between double quotes; use single quotes";
    }
    if (strstr(context, "quoted")) {
        return "a quotation mark is not closed";
    }
    if (strstr(context, "flow")) {
        return "a comma or a closing bracket is missing";
    }
    if (strstr(context, "simple key")) {
        return "a key needs a colon and a space after it";
    }
    return strstr(context, "block") ? "check the indentation and the brackets"
                                    : "put quotes round a text that begins with a sign such as @, %, * or &";
}
