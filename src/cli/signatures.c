/* signatures: the orders and frequencies that each fault puts into a study's winding. */
#include "observe/signatures.h"

#include "cli/commands.h"
#include "study/study.h"

#include <math.h>
#include <stdio.h>

enum { LINE_WIDTH = 100, LABEL_WIDTH = 30, LONG_LIST = 12, HIGHEST_ORDER = 1000 };

/* A long list of all multiples of its first order. */
static bool is_comb(const GfSignature *row)
{
    bool comb = row->count > LONG_LIST;
    for (int k = 0; k < row->count && comb; k++) {
        comb = fabs(row->orders[k] - (k + 1) * row->orders[0]) < 1e-9;
    }
    return comb;
}

static void print_list(const char *where, const char *unit, const GfSignature *row, double scale)
{
    int column = printf("  %-*s%-8s%s", LABEL_WIDTH - 10, where, unit, row->count ? "" : "none");
    if (is_comb(row)) {
        printf("every multiple of %.6g, up to %.6g\n", row->orders[0] * scale, row->orders[row->count - 1] * scale);
        return;
    }
    for (int k = 0; k < row->count; k++) {
        if (k > 0) {
            column = column > LINE_WIDTH ? printf(",\n%*s", LABEL_WIDTH, "") - 2 : column + printf(", ");
        }
        column += printf("%.6g", row->orders[k] * scale);
    }
    putchar('\n');
}

static void print_table(const GfSignatures *table)
{
    printf("Orders are multiples of the electrical frequency");
    if (table->frequency > 0) {
        printf(", %.6g Hz", table->frequency);
    }
    if (!isnan(table->slip)) {
        printf(", at a slip of %.4g", table->slip);
    }
    printf(".\nA weak line shows only as far as the coil sides lie off the centres of their slots.\n");
    for (const GfSignature *row = table->rows; row < table->rows + table->count; row++) {
        if (row == table->rows || row->fault != row[-1].fault) {
            printf("\n%s\n", row->fault);
        }
        print_list(row->where, "orders", row, 1);
        if (table->frequency > 0 && row->count > 0) {
            print_list("", "Hz", row, table->frequency);
        }
    }
}

static void print_csv(const GfSignatures *table)
{
    printf("fault,where,order,frequency_Hz\n");
    for (const GfSignature *row = table->rows; row < table->rows + table->count; row++) {
        for (int k = 0; k < row->count; k++) {
            printf("\"%s\",\"%s\",%.10g,", row->fault, row->where, row->orders[k]);
            if (table->frequency > 0) {
                printf("%.10g", row->orders[k] * table->frequency);
            }
            putchar('\n');
        }
    }
}

static GfStatus print_signatures(const GfArguments *arguments, GfStudy *study, GfArena *arena)
{
    int scenario = 1, highest = 6;
    GF_TRY(gf_option_count(arguments, "--scenario", &scenario));
    GF_TRY(gf_option_count(arguments, "--up-to", &highest));
    if (scenario > gf_study_count(study)) {
        return GF_FAIL(GF_BAD_INPUT, "--scenario %d: the study's last is number %d", scenario, gf_study_count(study));
    }
    if (highest > HIGHEST_ORDER) {
        return GF_FAIL(GF_BAD_INPUT, "--up-to %d: the highest order can be %d at most", highest, HIGHEST_ORDER);
    }
    GfCase spec;
    GfSignatures table;
    const GfStatus status = gf_study_case(study, scenario - 1, arena, &spec);
    GF_TRY(status == GF_UNSOLVABLE ? GF_BAD_INPUT : status);
    GF_TRY(gf_signatures(&spec, highest, arena, &table));
    if (gf_option(arguments, "--csv")) {
        print_csv(&table);
    } else {
        print_table(&table);
    }
    return GF_OK;
}

static GfStatus signatures(const GfArguments *arguments)
{
    const GfWords settings = gf_option_all(arguments, "--set");
    GfStudy *study = NULL;
    GF_TRY(gf_study_read(arguments->operands.words[0], settings.count, (const char *const *)settings.words, &study));
    GfArena arena = {0};
    const GfStatus status = print_signatures(arguments, study, &arena);
    gf_arena_clear(&arena);
    gf_study_free(study);
    return status;
}

const GfCommand gf_signatures_command = {
    .name = "signatures",
    .summary = "list the orders and frequencies that each fault puts into the winding",
    .usage = "STUDY.yaml",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const GfOption[]){GF_SET_OPTION,
                                  {"--up-to", "ORDER", "the highest electrical order (default: 6)", NULL},
                                  {"--scenario", "N", "the scenario whose machine and speed count (default: 1)", NULL},
                                  {"--csv", NULL, "one line for each order, for a spreadsheet or a script", NULL},
                                  {0}},
    .run = signatures,
};
