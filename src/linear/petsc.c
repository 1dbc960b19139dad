#include "linear/petsc.h"

#include "base/arena.h"

#include <petscsys.h>
#include <stdbool.h>

static struct {
    int count;
    char **arguments;
    bool started, ours, staged;
    PetscLogStage stages[GF_STAGE_COUNT];
    GfArena arena;
} petsc;

void gf_petsc_set_arguments(int count, char **arguments)
{
    petsc.count = count;
    petsc.arguments = arguments;
}

static PetscErrorCode keep_message(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                                   PetscErrorType type, const char *message, void *context)
{
    (void)comm, (void)line, (void)function, (void)file, (void)context;
    if (type == PETSC_ERROR_INITIAL) {
        gf_error_set("PETSc: %s", message ? message : "failed");
    }
    return code;
}

GfStatus gf_petsc_status(int code)
{
    switch (code) {
    case 0:
        return GF_OK;
    case PETSC_ERR_MEM:
        return GF_NO_MEMORY;
    case PETSC_ERR_ARG_UNKNOWN_TYPE:
    case PETSC_ERR_USER:
    case PETSC_ERR_FILE_OPEN:
        return GF_BAD_INPUT;
    default:
        return petsc.count > 0 ? GF_BAD_INPUT : GF_INTERNAL;
    }
}

static GfStatus initialise(void)
{
    int count = petsc.count + 2;
    char **words = NULL;
    GF_TAKE(&petsc.arena, words, count + 1);
    words[0] = "gapfield";
    words[1] = "-no_signal_handler"; /* signals stop a run in good order, which PETSc's handler would not */
    for (int k = 0; k < petsc.count; k++) {
        words[k + 2] = petsc.arguments[k];
    }
    PETSC_COMM_WORLD = petsc.count > 0 ? MPI_COMM_WORLD : MPI_COMM_SELF;
    GF_TRY_PETSC(PetscPushErrorHandler(keep_message, NULL));
    GF_TRY_PETSC(PetscInitialize(&count, &words, NULL, NULL));
    petsc.ours = true;
    static const char *const NAMES[GF_STAGE_COUNT] = {"Set-up", "Factor", "Solve"};
    for (int k = 0; petsc.count > 0 && k < GF_STAGE_COUNT; k++) {
        GF_TRY_PETSC(PetscLogStageRegister(NAMES[k], &petsc.stages[k]));
    }
    petsc.staged = petsc.count > 0;
    return GF_OK;
}

GfStatus gf_petsc_start(void)
{
    if (!petsc.started) {
        PetscBool running = PETSC_FALSE; /* in a program that uses PETSc itself */
        GF_TRY_PETSC(PetscInitialized(&running));
        GF_TRY(running ? GF_OK : initialise());
        petsc.started = true;
    }
    return GF_OK;
}

void gf_petsc_stop(void)
{
    if (petsc.ours) {
        (void)PetscPopErrorHandler();
        (void)PetscFinalize();
    }
    gf_arena_clear(&petsc.arena);
    petsc.started = petsc.ours = petsc.staged = false;
}

void gf_stage_enter(GfStage stage)
{
    if (petsc.staged) {
        (void)PetscLogStagePush(petsc.stages[stage]);
    }
}

void gf_stage_leave(void)
{
    if (petsc.staged) {
        (void)PetscLogStagePop();
    }
}
