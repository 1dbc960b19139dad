#include "sweep/progress.h"

#include "base/units.h"

#include <math.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 20, LINE_WIDTH = 79 };

/* mpirun gives its ranks a pipe, and copies that to its own stream, so it is mpirun's that counts. */
static bool reaches_terminal(FILE *stream)
{
    if (!getenv("OMPI_COMM_WORLD_RANK")) {
        return isatty(fileno(stream));
    }
    char link[64], target[64] = "";
    (void)snprintf(link, sizeof link, "/proc/%ld/fd/%d", (long)getppid(), fileno(stream));
    return readlink(link, target, sizeof target - 1) > 0 &&
           (strstr(target, "/dev/pts/") == target || strstr(target, "/dev/tty") == target);
}

GfProgress gf_progress_start(FILE *stream, int before, int pending)
{
    GfProgress progress = {.stream = stream, .before = before, .pending = pending, .start = MPI_Wtime()};
    progress.terminal = stream && reaches_terminal(stream);
    progress.due = progress.start + (progress.terminal ? 0.5 : 2);
    return progress;
}

bool gf_progress_is_due(const GfProgress *progress)
{
    return progress->stream && MPI_Wtime() >= progress->due;
}

void gf_progress_show(GfProgress *progress, double finished)
{
    const double now = MPI_Wtime(), spent = now - progress->start;
    const int total = progress->before + progress->pending;
    finished = fmin(finished, progress->pending);
    const double share = (progress->before + finished) / total;
    char line[2 * LINE_WIDTH];
    const int used = snprintf(line, sizeof line, "%3d%%, %d of %d scenario%s", (int)(100 * share),
                              progress->before + (int)finished, total, gf_plural(total));
    if (finished > 0) {
        (void)snprintf(line + used, sizeof line - (size_t)used, ", about %s left",
                       gf_seconds_text(ceil(spent * (progress->pending - finished) / finished)).text);
    }
    if (progress->terminal) {
        char bar[BAR_WIDTH + 1] = "";
        memset(bar, '#', (size_t)(share * BAR_WIDTH));
        (void)fprintf(progress->stream, "\r[%-*s] %-*.*s", BAR_WIDTH, bar, LINE_WIDTH - BAR_WIDTH - 3,
                      LINE_WIDTH - BAR_WIDTH - 3, line);
        progress->drawn = true;
    } else {
        (void)fprintf(progress->stream, "%s\n", line);
    }
    (void)fflush(progress->stream);
    /* A log's lines thin out, so that a day's run leaves a few hundred. */
    progress->due = now + (progress->terminal ? 0.25 : fmin(300, 5 + spent / 4));
}

void gf_progress_end(GfProgress *progress)
{
    if (progress->drawn) {
        (void)fprintf(progress->stream, "\r%*s\r", LINE_WIDTH, "");
        (void)fflush(progress->stream);
        progress->drawn = false;
    }
}
