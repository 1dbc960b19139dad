#include "circuit/drive.h"

#include "base/numbers.h"
#include "circuit/circuit.h"
#include "circuit/transient.h"

int gf_drive_sample_count(const GfCase *spec)
{
    return spec->time.count ? spec->time.count : spec->position_count;
}

const double *gf_drive_sample_times(const GfCase *spec)
{
    return spec->time.count ? spec->time.values : NULL;
}

static GfStatus make_room(const GfMachine *machine, GfArena *arena, GfDrive *drive)
{
    const GfCase *spec = machine->spec;
    *drive = (GfDrive){.count = gf_drive_sample_count(spec),
                       .time = gf_drive_sample_times(spec),
                       .sources = machine->source_count,
                       .phases = spec->machine.winding.phase_count,
                       .paths = gf_max(1, spec->machine.winding.paths),
                       .shorts = spec->faults.winding.short_count,
                       .search_coils = spec->machine.search_coil_count};
    const struct {
        double **values;
        int width;
    } arrays[] = {{&drive->angle, 1},
                  {&drive->speed, 1},
                  {&drive->weights, drive->sources},
                  {&drive->rates, drive->sources},
                  {&drive->phase_current, drive->phases},
                  {&drive->path_current, drive->phases * drive->paths},
                  {&drive->short_current, drive->shorts},
                  {&drive->search_current, drive->search_coils},
                  {&drive->voltage_drop, drive->phases},
                  {&drive->copper_loss, 1},
                  {&drive->fault_loss, 1}};
    for (int k = 0; k < GF_COUNT(arrays); k++) {
        GF_TAKE(arena, *arrays[k].values, (size_t)drive->count * arrays[k].width);
    }
    return GF_OK;
}

static GfStatus solve_steady_state(const GfRig *rig, GfDrive *drive)
{
    const GfCase *spec = rig->machine->spec;
    GfCircuit circuit;
    GfHarmonics periodic;
    GF_TRY(gf_circuit_build(rig, true, true, &circuit));
    GF_TRY(gf_circuit_settle(&circuit, spec->speed, &periodic));
    for (int sample = 0; sample < drive->count; sample++) {
        const GfInstant instant = {0, spec->positions_deg[sample] * GF_DEGREE, spec->speed};
        gf_harmonics_at(&periodic, instant.angle, circuit.currents, circuit.rates);
        for (int mode = 0; mode < circuit.modes.count; mode++) {
            circuit.rates[mode] *= instant.speed;
        }
        gf_circuit_impose(&circuit, &instant);
        gf_circuit_record(&circuit, &instant, sample, drive);
    }
    return GF_OK;
}

GfStatus gf_drive_solve(const GfMachine *machine, GfModels *models, const GfTeam *team, GfArena *arena, GfDrive *drive)
{
    const GfRig rig = {machine, models, team, arena};
    GF_TRY(gf_agree(team->all, make_room(machine, arena, drive)));
    return gf_agree(team->all, drive->time ? gf_transient_solve(&rig, drive) : solve_steady_state(&rig, drive));
}
