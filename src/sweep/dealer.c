#include "sweep/dealer.h"

#include "base/share.h"
#include "sweep/memory.h"

enum { HAND_INTS = sizeof(GfHand) / sizeof(int) };

/* Takes a group's hand, which no other rank can see until it is put back. */
static GfHand pick_up(const GfDealer *dealer, int group)
{
    GfHand hand = dealer->own;
    if (dealer->window != MPI_WIN_NULL) {
        const int rank = group * dealer->group_size;
        MPI_Win_lock(MPI_LOCK_EXCLUSIVE, rank, 0, dealer->window);
        MPI_Get(&hand, HAND_INTS, MPI_INT, rank, 0, HAND_INTS, MPI_INT, dealer->window);
        MPI_Win_flush(rank, dealer->window);
    }
    return hand;
}

static void put_back(GfDealer *dealer, int group, const GfHand *hand)
{
    if (dealer->window == MPI_WIN_NULL) {
        dealer->own = *hand;
        return;
    }
    const int rank = group * dealer->group_size;
    MPI_Put(hand, HAND_INTS, MPI_INT, rank, 0, HAND_INTS, MPI_INT, dealer->window);
    MPI_Win_unlock(rank, dealer->window);
}

/* Some networks, plain TCP among them, have no one-sided transport in Open MPI. */
static MPI_Win open_window(MPI_Comm comm, int ranks)
{
    MPI_Comm forgiving = MPI_COMM_NULL;
    MPI_Comm_dup(comm, &forgiving);
    MPI_Comm_set_errhandler(forgiving, MPI_ERRORS_RETURN);
    MPI_Win window = MPI_WIN_NULL;
    void *memory = NULL;
    const int outcome = (gf_ranks_on_node(comm) == ranks ? MPI_Win_allocate_shared : MPI_Win_allocate)(
        sizeof(GfHand), sizeof(int), MPI_INFO_NULL, forgiving, &memory, &window);
    int opened = outcome == MPI_SUCCESS;
    MPI_Allreduce(MPI_IN_PLACE, &opened, 1, MPI_INT, MPI_LAND, comm);
    MPI_Comm_free(&forgiving);
    return opened ? window : MPI_WIN_NULL;
}

/* The row before which lie this many of those that have this turn. */
static int row_after(const GfDealer *dealer, int count, int turn, int passed)
{
    int row = 0;
    for (; row < count && passed > 0; row++) {
        passed -= dealer->turns[row] == turn;
    }
    return row;
}

static GfHand first_hand(const GfDealer *dealer, int count)
{
    GfHand hand = {0};
    for (int turn = GF_TURN_EARLY; turn <= GF_TURN_LATE; turn++) {
        int total = 0;
        for (int row = 0; row < count; row++) {
            total += dealer->turns[row] == turn;
        }
        hand.runs[turn].next = row_after(dealer, count, turn, gf_share_start(total, dealer->group, dealer->groups));
        hand.runs[turn].end = row_after(dealer, count, turn, gf_share_start(total, dealer->group + 1, dealer->groups));
    }
    return hand;
}

void gf_dealer_start(MPI_Comm comm, int group_size, int count, const unsigned char *turns, GfDealer *dealer)
{
    int rank = 0, ranks = 1;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    *dealer = (GfDealer){.window = ranks > group_size ? open_window(comm, ranks) : MPI_WIN_NULL,
                         .group = rank / group_size,
                         .groups = ranks / group_size,
                         .group_size = group_size,
                         .turns = turns,
                         .victim = rank / group_size};
    const GfHand hand = first_hand(dealer, count);
    if (rank % group_size == 0) {
        (void)pick_up(dealer, dealer->group);
        put_back(dealer, dealer->group, &hand);
    }
    MPI_Barrier(comm);
}

void gf_dealer_end(GfDealer *dealer)
{
    if (dealer->window != MPI_WIN_NULL) {
        MPI_Win_free(&dealer->window);
    }
}

bool gf_dealer_is_dynamic(const GfDealer *dealer)
{
    return dealer->groups == 1 || dealer->window != MPI_WIN_NULL;
}

/* The groups whose hands this one can reach, itself first. */
static int reach(const GfDealer *dealer)
{
    return dealer->window == MPI_WIN_NULL ? 1 : dealer->groups;
}

static int draw(const GfDealer *dealer, GfHand *hand)
{
    int *next = &hand->runs[dealer->turn].next;
    while (!hand->halted && *next < hand->runs[dealer->turn].end) {
        if (dealer->turns[(*next)++] == dealer->turn) {
            return *next - 1;
        }
    }
    return -1;
}

/* Moves the far half of another group's run to this one's hand. No rank ever holds two hands, so none deadlocks. */
static bool steal(GfDealer *dealer)
{
    for (int k = 0; k < reach(dealer); k++) {
        const int victim = (dealer->victim + k) % dealer->groups;
        GfHand hand = pick_up(dealer, victim);
        const int end = hand.runs[dealer->turn].end;
        const int middle = end - (end - hand.runs[dealer->turn].next + 1) / 2;
        hand.runs[dealer->turn].end = middle;
        put_back(dealer, victim, &hand);
        if (middle < end) {
            hand = pick_up(dealer, dealer->group);
            hand.runs[dealer->turn].next = middle;
            hand.runs[dealer->turn].end = end;
            put_back(dealer, dealer->group, &hand);
            dealer->victim = victim;
            return true;
        }
    }
    return false;
}

int gf_dealer_take(GfDealer *dealer, int finished)
{
    while (dealer->turn <= GF_TURN_LATE) {
        GfHand hand = pick_up(dealer, dealer->group);
        const int row = draw(dealer, &hand);
        hand.finished = finished;
        put_back(dealer, dealer->group, &hand);
        if (row >= 0 || hand.halted) {
            return row;
        }
        dealer->turn += !steal(dealer);
    }
    return -1;
}

void gf_dealer_halt(GfDealer *dealer)
{
    /* A group that is halted already was halted by one that is going round the rest. */
    bool first = true;
    for (int k = 0; k < reach(dealer) && first; k++) {
        const int group = (dealer->group + k) % dealer->groups;
        GfHand hand = pick_up(dealer, group);
        first = !hand.halted;
        hand.halted = true;
        put_back(dealer, group, &hand);
    }
}

int gf_dealer_finished(GfDealer *dealer)
{
    int finished = 0;
    for (int k = 0; k < reach(dealer); k++) {
        const int group = (dealer->group + k) % dealer->groups;
        const GfHand hand = pick_up(dealer, group);
        put_back(dealer, group, &hand);
        finished += hand.finished;
    }
    /* Out of each other's reach, the groups are taken to be level. */
    return finished * (dealer->groups / reach(dealer));
}
