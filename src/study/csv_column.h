/* The numbers of one column of a recording. */
#ifndef GF_STUDY_CSV_COLUMN_H
#define GF_STUDY_CSV_COLUMN_H

#include "study/csv_layout.h"

/* The decimal mark of the file as a whole: the user's, or the one that its numbers show, or else the one that goes
 * with its separator. 0 if nothing tells. */
char gf_column_file_mark(const GfCsvLayout *layout, const GfRecordingHints *hints);

static inline char gf_mark_or_point(char mark)
{
    return mark == ',' ? ',' : '.';
}

/* Fills the channel. A value that is missing, unreadable or ambiguous becomes its flaw. */
GfStatus gf_column_read(const GfCsvLayout *layout, int column, char file_mark, const GfRecordingHints *hints,
                        GfArena *arena, GfChannel *channel);

/* "Ia (A)", or "column 3" for one with no heading. */
const char *gf_column_label(const GfChannel *channel, char *text, size_t size);

enum { GF_LABEL_SIZE = 80 };

#endif
