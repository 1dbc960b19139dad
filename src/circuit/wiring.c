#include "circuit/wiring.h"

#include "base/numbers.h"

#include <lapacke.h>

typedef struct {
    int from, to;
    double resistance;
} Link;

/* Phase k runs from node k to node tails[k]. Links are the connections outside the winding. */
typedef struct {
    int phases, node_count, link_count;
    int *tails;
    bool *open;
    bool *cut_off; /* by phase: a terminal short has taken its converter off it */
    Link *links;
} Graph;

static void join_groups(const GfWindingSpec *winding, Graph *graph, GfNetwork *network)
{
    for (int k = 0; k < graph->phases; k++) {
        network->star[k] = network->next[k] = -1;
        graph->tails[k] = graph->phases + k;
    }
    for (int group = 0; group < winding->star_count; group++) {
        const GfPhaseGroup *star = &winding->stars[group];
        for (int k = 0; k < star->count; k++) {
            network->star[star->phases[k]] = group;
            graph->tails[star->phases[k]] = graph->phases + star->phases[0];
        }
    }
    for (int group = 0; group < winding->delta_count; group++) {
        const GfPhaseGroup *delta = &winding->deltas[group];
        bool broken = false;
        for (int k = 0; k < delta->count; k++) {
            broken |= graph->open[delta->phases[k]];
        }
        for (int k = 0; k < delta->count; k++) {
            const int phase = delta->phases[k];
            graph->tails[phase] = network->next[phase] = delta->phases[(k + 1) % delta->count];
            network->star[phase] = broken ? -1 : winding->star_count + group;
        }
    }
}

static void link_short(const GfTerminalShortSpec *fault, const GfNetwork *network, Graph *graph)
{
    const int meeting = fault->count == 1 ? graph->tails[fault->phases[0]] : graph->node_count++;
    int common_tail = -1;
    for (int k = 0; k < fault->count; k++) {
        const int phase = fault->phases[k];
        graph->links[graph->link_count++] = (Link){phase, meeting, fault->resistance};
        /* Phases that are fed on their own share a return. */
        if (network->star[phase] < 0 && network->next[phase] < 0) {
            common_tail = common_tail < 0 ? graph->tails[phase] : common_tail;
            graph->tails[phase] = common_tail;
        }
        for (int other = phase; other >= 0 && !graph->cut_off[other]; other = network->next[other]) {
            graph->cut_off[other] = true;
        }
    }
}

/* A star's supply has a neutral of its own. A load stays on shorted terminals. */
static void link_supply(const GfCase *spec, const GfNetwork *network, Graph *graph)
{
    const bool load = network->terminals == GF_TERMINALS_LOAD;
    for (int k = 0; k < graph->phases; k++) {
        const bool starred = network->star[k] >= 0 && network->next[k] < 0;
        if (load || (network->terminals == GF_TERMINALS_VOLTAGE && !graph->cut_off[k])) {
            const int neutral = starred ? graph->node_count + network->star[k] : graph->tails[k];
            graph->links[graph->link_count++] = (Link){k, neutral, load ? spec->supply.resistance : 0};
        }
    }
    graph->node_count += spec->machine.winding.star_count;
}

static int root_of(const int *parents, int node)
{
    while (parents[node] != node) {
        node = parents[node];
    }
    return node;
}

/* Each island of linked nodes is one point to the phases. Those that join two islands form a tree, and each of the
 * rest closes a loop. `routes` holds, for each node, the phases on the way from its tree's root. */
static GfStatus find_loops(const Graph *graph, GfArena *arena, GfWiring *wiring)
{
    const int phases = graph->phases, nodes = graph->node_count;
    int *islands = NULL, *trees = NULL;
    double *routes = NULL;
    GF_TAKE(arena, islands, nodes);
    GF_TAKE(arena, trees, nodes);
    GF_TAKE(arena, routes, nodes * phases);
    GF_TAKE(arena, wiring->loops, (phases + 1) * phases);
    for (int node = 0; node < nodes; node++) {
        islands[node] = node;
    }
    for (int k = 0; k < graph->link_count; k++) {
        islands[root_of(islands, graph->links[k].from)] = root_of(islands, graph->links[k].to);
    }
    for (int node = 0; node < nodes; node++) {
        trees[node] = root_of(islands, node);
    }
    for (int phase = 0; phase < phases; phase++) {
        const int tail = graph->tails[phase], grafted = trees[tail];
        double *loop = wiring->loops + wiring->loop_count * phases;
        if (graph->open[phase]) {
            continue;
        }
        for (int k = 0; k < phases; k++) {
            loop[k] = routes[phase * phases + k] + (k == phase) - routes[tail * phases + k];
        }
        if (trees[phase] == grafted) {
            wiring->loop_count++;
            continue;
        }
        for (int node = 0; node < nodes; node++) {
            for (int k = 0; trees[node] == grafted && k < phases; k++) {
                routes[node * phases + k] += loop[k];
            }
            trees[node] = trees[node] == grafted ? trees[phase] : trees[node];
        }
    }
    return GF_OK;
}

/* The links share the phases' currents so as to lose the least: a least-norm solution of Kirchhoff's current law,
 * in currents times the roots of their resistances. */
static GfStatus find_resistance(const Graph *graph, GfArena *arena, double *resistance)
{
    const int phases = graph->phases, nodes = graph->node_count, links = graph->link_count;
    const int rows = gf_max(nodes, links);
    double largest = 0;
    for (int k = 0; k < links; k++) {
        largest = fmax(largest, graph->links[k].resistance);
    }
    if (largest == 0) {
        return GF_OK;
    }
    double *incidence = NULL, *flows = NULL, *ease = NULL, *singular = NULL;
    GF_TAKE(arena, incidence, nodes * links);
    GF_TAKE(arena, flows, rows * phases);
    GF_TAKE(arena, ease, links);
    GF_TAKE(arena, singular, rows);
    for (int k = 0; k < links; k++) {
        ease[k] = 1 / sqrt(fmax(graph->links[k].resistance / largest, 1e-16));
        incidence[k * nodes + graph->links[k].from] += ease[k];
        incidence[k * nodes + graph->links[k].to] -= ease[k];
    }
    for (int k = 0; k < phases; k++) {
        flows[k * rows + k] = 1;
        flows[k * rows + graph->tails[k]] = -1;
    }
    int rank = 0;
    if (LAPACKE_dgelss(LAPACK_COL_MAJOR, nodes, links, phases, incidence, nodes, flows, rows, singular, 1e-12, &rank)) {
        return GF_FAIL(GF_UNSOLVABLE, "the currents in the load and the terminal shorts could not be found");
    }
    for (int k = 0; k < links; k++) {
        const double weight = graph->links[k].resistance * ease[k] * ease[k];
        for (int entry = 0; entry < phases * phases; entry++) {
            resistance[entry] += weight * flows[entry / phases * rows + k] * flows[entry % phases * rows + k];
        }
    }
    return GF_OK;
}

static GfStatus make_room(const GfWindingFaults *faults, GfArena *arena, GfNetwork *network, Graph *graph)
{
    const int phases = network->phases;
    *graph = (Graph){.phases = phases, .node_count = 2 * phases};
    GF_TAKE(arena, graph->tails, phases);
    GF_TAKE(arena, graph->open, phases);
    GF_TAKE(arena, graph->cut_off, phases);
    GF_TAKE(arena, graph->links, (1 + faults->terminal_short_count) * phases);
    GF_TAKE(arena, network->fed, phases);
    GF_TAKE(arena, network->star, phases);
    GF_TAKE(arena, network->next, phases);
    return GF_OK;
}

GfStatus gf_wiring_build(const GfCase *spec, const GfWindingFaults *faults, GfArena *arena, GfNetwork *network,
                         GfWiring *wiring)
{
    Graph graph;
    GF_TRY(make_room(faults, arena, network, &graph));
    for (int k = 0; k < faults->open_phase_count; k++) {
        graph.open[faults->open_phases[k]] = true;
    }
    join_groups(&spec->machine.winding, &graph, network);
    for (int k = 0; k < faults->terminal_short_count; k++) {
        link_short(&faults->terminal_shorts[k], network, &graph);
    }
    link_supply(spec, network, &graph);
    for (int k = 0; k < graph.phases; k++) {
        network->fed[k] = !graph.open[k] && !graph.cut_off[k];
    }
    *wiring = (GfWiring){0};
    GF_TAKE(arena, wiring->resistance, graph.phases * graph.phases);
    GF_TRY(find_loops(&graph, arena, wiring));
    return find_resistance(&graph, arena, wiring->resistance);
}
