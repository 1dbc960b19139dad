#include "sweep/warnings.h"

#include "sweep/survey.h"

#include <limits.h>
#include <string.h>

static GfWarningKind *find_kind(GfWarnings *warnings, const char *name)
{
    for (int k = 0; k < warnings->count; k++) {
        if (strncmp(warnings->kinds[k].kind, name, sizeof warnings->kinds[k].kind - 1) == 0) {
            return &warnings->kinds[k];
        }
    }
    return NULL;
}

void gf_warnings_add(GfWarnings *warnings, int scenario, const GfArrays *results)
{
    for (int k = 0; k < results->warning_count; k++) {
        GfWarningKind *kind = find_kind(warnings, results->warnings[k].kind);
        if (!kind && warnings->count < GF_MOST_WARNING_KINDS) {
            kind = &warnings->kinds[warnings->count++];
            *kind = (GfWarningKind){.scenario = INT_MAX};
            (void)snprintf(kind->kind, sizeof kind->kind, "%s", results->warnings[k].kind);
        }
        if (kind && scenario < kind->scenario) {
            kind->scenario = scenario;
            (void)snprintf(kind->text, sizeof kind->text, "%s", results->warnings[k].text);
        }
        if (kind) {
            kind->count++;
        }
    }
}

/* Takes the kind that the earliest scenario raised off every rank's list. False if none is left. */
static bool take_earliest(MPI_Comm comm, GfWarnings *warnings, GfWarningKind *earliest)
{
    *earliest = (GfWarningKind){.scenario = INT_MAX};
    for (int k = 0; k < warnings->count; k++) {
        if (warnings->kinds[k].scenario < earliest->scenario) {
            *earliest = warnings->kinds[k];
        }
    }
    int first[2] = {earliest->scenario, 0};
    MPI_Comm_rank(comm, &first[1]);
    MPI_Allreduce(MPI_IN_PLACE, first, 1, MPI_2INT, MPI_MINLOC, comm);
    if (first[0] == INT_MAX) {
        return false;
    }
    MPI_Bcast(earliest, sizeof *earliest, MPI_BYTE, first[1], comm);
    GfWarningKind *own = find_kind(warnings, earliest->kind);
    earliest->count = own ? own->count : 0;
    MPI_Allreduce(MPI_IN_PLACE, &earliest->count, 1, MPI_INT, MPI_SUM, comm);
    if (own) {
        *own = warnings->kinds[--warnings->count];
    }
    return true;
}

void gf_warnings_print(MPI_Comm comm, GfWarnings *warnings, const GfStudy *study, FILE *stream)
{
    GfWarningKind warning;
    while (take_earliest(comm, warnings, &warning)) {
        if (!stream) {
            continue;
        }
        gf_error_set("%s", warning.text);
        if (gf_study_count(study) > 1) {
            gf_blame_scenario(study, warning.scenario);
        }
        (void)fprintf(stream, "warning: %s", gf_error_message());
        if (warning.count > 1) {
            (void)fprintf(stream, " (and likewise in %d more)", warning.count - 1);
        }
        (void)fprintf(stream, "\n");
    }
}
