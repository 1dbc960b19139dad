#include "sweep/sweep.h"

#include "base/numbers.h"
#include "observe/simulate.h"
#include "sweep/dealer.h"
#include "sweep/progress.h"
#include "sweep/schedule.h"
#include "sweep/stop.h"
#include "sweep/warnings.h"

#include <time.h>

/* One rank's part in a sweep. */
typedef struct {
    const GfSweep *sweep;
    GfStore *store;
    GfArena arena;
    int rank, group, groups;
    unsigned char *turns; /* a GfTurn for each row of the file */
    int pending;
    int shared_count;
    GfLongRow *shared;
    GfTeam team;
    GfSimulator *simulator;
    GfDealer dealer;
    int in_hand;  /* the scenarios that rank 0's present progress stands for */
    int finished; /* by this group */
    bool gained;  /* one of those was solved */
    GfStatus writing;
    GfProgress progress;
    GfWarnings *warnings;
} Worker;

static int rank_in(MPI_Comm comm)
{
    int rank = 0;
    MPI_Comm_rank(comm, &rank);
    return rank;
}

/* Called between scenarios and from within them, so that a long one holds up neither the bar nor finished rows. */
static void attend(void *context, double share)
{
    Worker *worker = context;
    if (worker->writing == GF_OK) {
        worker->writing = gf_rows_commit_if_due(&worker->store->rows);
    }
    if (gf_progress_is_due(&worker->progress)) {
        gf_progress_show(&worker->progress, gf_dealer_finished(&worker->dealer) + share * worker->in_hand);
    }
}

static GfStatus write_outcome(Worker *worker, int row, GfStatus solved, const GfArrays *results)
{
    GfRows *rows = &worker->store->rows;
    if (solved == GF_OK) {
        gf_warnings_add(worker->warnings, worker->store->file.first + row, results);
        solved = gf_rows_put(rows, row, results);
    }
    if (solved == GF_OK || solved == GF_IO_ERROR) {
        return solved;
    }
    return gf_rows_put_failure(rows, row, gf_error_message());
}

/* Collective on the worker's team. */
static void solve(Worker *worker, int row)
{
    GfArena arena = {0};
    GfCase spec;
    GfArrays results = {0};
    GfOutlook outlook;
    const GfSweep *sweep = worker->sweep;
    const int scenario = worker->store->file.first + row;
    /* Where the survey found scenarios that cannot run, some may be too large, and must not begin. */
    GfStatus status = sweep->survey->impossible_count > 0
                          ? gf_outlook(sweep->study, scenario, &sweep->survey->means, &arena, &spec, &outlook)
                          : gf_study_case(sweep->study, scenario, &arena, &spec);
    status = gf_agree(worker->team.all, status);
    if (status == GF_OK) {
        status = gf_simulate(worker->simulator, &worker->team, &spec, &arena, &results);
    }
    if (rank_in(worker->team.all) == 0) {
        worker->finished++;
        worker->gained |= status == GF_OK;
        worker->writing = worker->writing == GF_OK ? write_outcome(worker, row, status, &results) : worker->writing;
    }
    gf_arena_clear(&arena);
}

/* Collective on `comm`. The deadline waits for one scenario, so that every run of a chain gains something. */
static bool must_stop(const Worker *worker, MPI_Comm comm)
{
    const double deadline = worker->sweep->deadline;
    int stop = gf_stop_is_requested() || worker->writing != GF_OK ||
               (deadline > 0 && worker->gained && MPI_Wtime() > deadline);
    MPI_Allreduce(MPI_IN_PLACE, &stop, 1, MPI_INT, MPI_LOR, comm);
    return stop;
}

static void solve_shared_rows(Worker *worker)
{
    if (worker->shared_count == 0 || must_stop(worker, worker->store->comm)) {
        return;
    }
    const int team = gf_schedule_team_of(worker->shared_count, worker->shared, worker->group, worker->groups);
    MPI_Comm_split(worker->store->comm, team, worker->rank, &worker->team.all);
    worker->in_hand = worker->shared_count;
    solve(worker, worker->shared[team].row);
    MPI_Comm_free(&worker->team.all);
}

static int next_row(Worker *worker)
{
    const bool stop = must_stop(worker, worker->team.group);
    int row = -1;
    if (rank_in(worker->team.group) == 0) {
        if (stop) {
            gf_dealer_halt(&worker->dealer);
        }
        row = gf_dealer_take(&worker->dealer, worker->finished);
    }
    MPI_Bcast(&row, 1, MPI_INT, 0, worker->team.group);
    return row;
}

static void solve_dealt_rows(Worker *worker)
{
    worker->team.all = worker->team.group;
    worker->in_hand = 1;
    for (int row = next_row(worker); row >= 0; row = next_row(worker)) {
        solve(worker, row);
        attend(worker, 1);
    }
}

/* Sleeps, where a barrier would spin and take the core from a rank that still works. */
static void wait_for_all(Worker *worker)
{
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(worker->store->comm, &request);
    int ended = 0;
    for (long nanoseconds = 20000; MPI_Test(&request, &ended, MPI_STATUS_IGNORE), !ended;) {
        attend(worker, 0);
        nanosleep(&(struct timespec){.tv_nsec = nanoseconds}, NULL);
        nanoseconds += nanoseconds < 1000000 ? 20000 : 0;
    }
}

/* What this rank's survey found for a row, or 0 if it is another rank's or is done. */
static double work_of(const Worker *worker, int scenario)
{
    const GfSurvey *survey = worker->sweep->survey;
    const int row = scenario - worker->store->file.first;
    const bool pending = row >= 0 && row < worker->store->file.count && worker->turns[row] != GF_TURN_NEVER;
    return pending ? survey->work[scenario - survey->first] : 0;
}

/* Each rank writes its own long rows into a list that is otherwise zero, so that an OR gathers them. */
static int gather_long_rows(const Worker *worker, double least_work, int room, GfLongRow *rows)
{
    const GfSurvey *survey = worker->sweep->survey;
    MPI_Comm comm = worker->store->comm;
    int own = 0, next = 0, count = 0;
    for (int scenario = survey->first; scenario < survey->end; scenario++) {
        own += fabs(work_of(worker, scenario)) > least_work;
    }
    MPI_Scan(&own, &next, 1, MPI_INT, MPI_SUM, comm);
    MPI_Allreduce(&own, &count, 1, MPI_INT, MPI_SUM, comm);
    next -= own;
    for (int scenario = survey->first; scenario < survey->end && next < room; scenario++) {
        const double work = work_of(worker, scenario);
        if (fabs(work) > least_work) {
            rows[next].row = scenario - worker->store->file.first;
            rows[next].work = fabs(work);
            rows[next++].shareable = work > 0;
        }
    }
    count = gf_min(count, room);
    MPI_Allreduce(MPI_IN_PLACE, rows, count * (int)sizeof *rows, MPI_BYTE, MPI_BOR, comm);
    return count;
}

static void schedule_long_rows(Worker *worker)
{
    const GfSurvey *survey = worker->sweep->survey;
    const int room = GF_LONG_ROWS_FOR_EACH_GROUP * worker->groups;
    double total = 0;
    for (int scenario = survey->first; scenario < survey->end; scenario++) {
        total += fabs(work_of(worker, scenario));
    }
    MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, worker->store->comm);
    MPI_Bcast(&total, 1, MPI_DOUBLE, 0, worker->store->comm); /* every rank must decide on the same last digit */
    const int count = gather_long_rows(worker, total / room, room, worker->shared);
    worker->shared_count = gf_schedule_pick_shared(count, worker->shared, worker->pending, total, worker->groups);
    for (int k = 0; k < count; k++) {
        worker->turns[worker->shared[k].row] = k < worker->shared_count ? GF_TURN_SHARED : GF_TURN_EARLY;
    }
}

static void work(Worker *worker)
{
    const GfSweep *sweep = worker->sweep;
    const int count = worker->store->file.count;
    for (int row = 0; row < count; row++) {
        worker->pending += !worker->turns[row];
        worker->turns[row] = worker->turns[row] ? GF_TURN_NEVER : GF_TURN_LATE;
    }
    if (worker->groups > 1) {
        schedule_long_rows(worker);
    }
    gf_dealer_start(worker->store->comm, sweep->survey->group_size, count, worker->turns, &worker->dealer);
    if (!gf_dealer_is_dynamic(&worker->dealer) && worker->rank == 0 && sweep->warnings) {
        (void)fprintf(sweep->warnings,
                      "warning: this MPI has no one-sided transport between these ranks, so each keeps "
                      "a fixed share of the scenarios; with Open MPI, set OMPI_MCA_osc=sm,pt2pt\n");
    }
    worker->progress =
        gf_progress_start(worker->rank == 0 ? sweep->progress : NULL, count - worker->pending, worker->pending);
    solve_shared_rows(worker);
    solve_dealt_rows(worker);
    worker->writing = worker->writing == GF_OK ? gf_rows_commit(&worker->store->rows) : worker->writing;
    wait_for_all(worker);
    gf_progress_end(&worker->progress);
    gf_dealer_end(&worker->dealer);
    gf_warnings_print(worker->store->comm, worker->warnings, sweep->study, worker->rank == 0 ? sweep->warnings : NULL);
}

static GfStatus equip(Worker *worker)
{
    GF_TRY(gf_simulator_create(worker->team.group, worker->sweep->survey->method, &worker->simulator));
    GF_TAKE(&worker->arena, worker->shared, GF_LONG_ROWS_FOR_EACH_GROUP * worker->groups);
    GF_TAKE(&worker->arena, worker->warnings, 1);
    return GF_OK;
}

GfStatus gf_sweep_run(const GfSweep *sweep, GfStore *store, unsigned char *done)
{
    int ranks = 1;
    MPI_Comm_size(store->comm, &ranks);
    Worker worker = {.sweep = sweep, .store = store, .rank = rank_in(store->comm), .turns = done};
    worker.group = worker.rank / sweep->survey->group_size;
    worker.groups = ranks / sweep->survey->group_size;
    worker.team = (GfTeam){.progress = attend, .progress_context = &worker};
    MPI_Comm_split(store->comm, worker.group, worker.rank, &worker.team.group);
    const GfStatus status = gf_agree(store->comm, equip(&worker));
    if (status == GF_OK) {
        work(&worker);
    }
    if (worker.simulator) {
        gf_simulator_destroy(worker.simulator);
    }
    MPI_Comm_free(&worker.team.group);
    gf_arena_clear(&worker.arena);
    return status == GF_OK ? worker.writing : status;
}
