/* Prints each scenario's mean torque: cc mean_torque.c $(pkg-config --cflags --libs gapfield) */
#include <gapfield/gapfield.h>

int main(int argc, char **argv)
{
    GfStudy *study = NULL;
    GfSimulation *simulation = NULL;
    GfStatus status = gf_start(0, NULL);
    status = status ? status : gf_study_read(argc > 1 ? argv[1] : "study.yaml", 0, NULL, &study);
    status = status ? status : gf_simulation_create(MPI_COMM_SELF, &simulation);
    for (int scenario = 0; status == GF_OK && scenario < gf_study_count(study); scenario++) {
        GfResult torque = {0};
        status = gf_simulation_solve(simulation, study, scenario);
        status = status ? status : gf_simulation_result(simulation, "summary/mean_torque_Nm", &torque);
        if (status == GF_OK) {
            printf("%s: %.6f %s\n", gf_simulation_scenario(simulation), torque.values[0], torque.unit);
        }
    }
    if (status != GF_OK) {
        (void)fprintf(stderr, "%s\n", gf_error_message());
    }
    gf_simulation_free(simulation);
    gf_study_free(study);
    gf_stop();
    return status != GF_OK;
}
