#include "frontend/run/shelf.h"

#include "unfold/callgraph.h"

#include <stdlib.h>

/* These keep the work for one claim constant, however long the library. */
enum { RECENT_PER_PREDICATE = 128, CANDIDATE_LIMIT = 64 };

typedef VEC(size_t) IndexVec;

typedef struct {
  bool started; /* on demand */
  bool settled;
  bool valid;
  PredicateVec predicates; /* the recursive ones that it reaches */
} Entry;

struct Shelf {
  const Input *input;
  pthread_mutex_t lock; /* guards all below */
  pthread_cond_t changed;
  Arena arena;
  Entry *entries;
  size_t indexed; /* so many claims have their predicates and are among `users` */
  Table users;    /* predicate to the lemmas that reach it, ascending */
};

typedef struct {
  size_t claim;
  size_t shared; /* predicates that the borrower reaches too */
  bool foreign;  /* it has others as well */
} Candidate;
typedef VEC(Candidate) CandidateVec;

Shelf *shelf_new(Arena *arena, const Input *input) {
  Shelf *shelf = ARENA_NEW(arena, Shelf, 1);
  *shelf = (Shelf){.input = input,
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .changed = PTHREAD_COND_INITIALIZER,
                   .arena = arena_make(NULL),
                   .entries = ARENA_NEW(arena, Entry, input->library.claim_count)};
  return shelf;
}

void shelf_free(Shelf *shelf) {
  arena_free(&shelf->arena);
}

static PredicateVec recursive_predicates(Arena *arena, const Goal *goal) {
  Arena scratch = arena_make(NULL);
  PredicateVec reached = {0};
  if (goal->statement_count > 0) {
    Entailment last = goal->statements[goal->statement_count - 1].parts[0];
    callgraph_reachable(&scratch, last.left, &reached);
    callgraph_reachable(&scratch, last.right, &reached);
  }
  Table seen = {0};
  PredicateVec recursive = {0};
  for (size_t i = 0; i < reached.count; i++)
    if (reached.items[i]->recursive && table_get(&seen, reached.items[i]) == NULL) {
      table_put(&seen, &scratch, reached.items[i], reached.items[i]);
      VEC_PUSH(arena, &recursive, reached.items[i]);
    }
  arena_free(&scratch);
  return recursive;
}

static void index_through(Shelf *shelf, size_t last) {
  for (; shelf->indexed <= last; shelf->indexed++) {
    const Claim *claim = &shelf->input->library.claims[shelf->indexed];
    PredicateVec predicates = recursive_predicates(&shelf->arena, &claim->goal);
    shelf->entries[shelf->indexed].predicates = predicates;
    if (claim->kind != CLAIM_LEMMA || claim->goal.indexed)
      continue;
    for (const Predicate *key = predicates.items; key != predicates.items + predicates.count;
         key++) {
      IndexVec *users = table_find(&shelf->users, key, sizeof *key);
      if (users == NULL)
        users = table_add(&shelf->users, &shelf->arena, key, sizeof *key, sizeof *users);
      VEC_PUSH(&shelf->arena, users, shelf->indexed);
    }
  }
}

static size_t count_below(const IndexVec *ascending, size_t bound) {
  size_t low = 0;
  for (size_t high = ascending->count; low < high;) {
    size_t middle = low + (high - low) / 2;
    if (ascending->items[middle] < bound)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* First the lemmas that speak of nothing but the borrower's predicates; then the most recent. */
static int compare_candidates(const void *left, const void *right) {
  const Candidate *first = left, *second = right;
  if (first->foreign != second->foreign)
    return first->foreign ? 1 : -1;
  return (first->claim < second->claim) - (first->claim > second->claim);
}

static CandidateVec find_candidates(Shelf *shelf, Arena *arena, size_t borrower) {
  index_through(shelf, borrower);
  PredicateVec predicates = shelf->entries[borrower].predicates;
  CandidateVec candidates = {0};
  Table places = {0};
  for (size_t i = 0; i < predicates.count; i++) {
    const IndexVec *users = table_find(&shelf->users, &predicates.items[i], sizeof(Predicate));
    size_t end = users == NULL ? 0 : count_below(users, borrower);
    for (size_t j = end > RECENT_PER_PREDICATE ? end - RECENT_PER_PREDICATE : 0; j < end; j++) {
      size_t claim = users->items[j];
      size_t *place = table_find(&places, &claim, sizeof claim);
      if (place == NULL) {
        place = table_add(&places, arena, &claim, sizeof claim, sizeof *place);
        *place = candidates.count;
        VEC_PUSH(arena, &candidates, (Candidate){.claim = claim});
      }
      Candidate *candidate = &candidates.items[*place];
      candidate->foreign = ++candidate->shared < shelf->entries[claim].predicates.count;
    }
  }
  if (candidates.count > 1)
    qsort(candidates.items, candidates.count, sizeof(Candidate), compare_candidates);
  candidates.count = candidates.count < CANDIDATE_LIMIT ? candidates.count : CANDIDATE_LIMIT;
  return candidates;
}

static void prove_on_demand(Shelf *shelf, Bench *bench, size_t claim) {
  const Library *library = &shelf->input->library;
  Trial trial;
  trial_begin(&trial, bench, library->store, &library->claims[claim]);
  Loan loan = {.shelf = shelf, .borrower = claim, .trial = &trial};
  trial.settings.proof_only = true;
  trial.settings.want_proof = trial.settings.want_depths = false;
  trial.settings.lemmas = shelf_source(&loan);
  trial_decide(&trial);
  shelf_record(shelf, claim, trial.outcome.verdict, true);
  trial_end(&trial);
}

/* Holds the lock on entry and on return. It waits only for claims before the borrower, which have
 * all been started, so the earliest claim at work never waits and there is no deadlock. */
static void ask_about(Loan *loan, Bench *bench, size_t claim) {
  Shelf *shelf = loan->shelf;
  Entry *entry = &shelf->entries[claim];
  bool reported = shelf->input->selected[claim];
  if (!reported && !entry->started) {
    entry->started = true;
    pthread_mutex_unlock(&shelf->lock);
    prove_on_demand(shelf, bench, claim);
    pthread_mutex_lock(&shelf->lock);
  }
  while (!entry->settled && !(reported && loan->may_guess))
    pthread_cond_wait(&shelf->changed, &shelf->lock);
  loan->guessed |= !entry->settled;
}

static int compare_indices(const void *left, const void *right) {
  size_t first = *(const size_t *)left, second = *(const size_t *)right;
  return (first > second) - (first < second);
}

/* Earliest first: a lemma proved on demand then finds its own lemmas ready, and trials, each of
 * which holds memory, seldom nest. */
static void ask_about_all(Loan *loan, Bench *bench, CandidateVec candidates) {
  size_t claims[CANDIDATE_LIMIT];
  for (size_t i = 0; i < candidates.count; i++)
    claims[i] = candidates.items[i].claim;
  qsort(claims, candidates.count, sizeof *claims, compare_indices);
  for (size_t i = 0; i < candidates.count && !atomic_load(bench->interrupt); i++)
    ask_about(loan, bench, claims[i]);
}

static void choose_lemmas(Loan *loan, Bench *bench) {
  Shelf *shelf = loan->shelf;
  Arena scratch = arena_make(NULL);
  pthread_mutex_lock(&shelf->lock);
  CandidateVec candidates = find_candidates(shelf, &scratch, loan->borrower);
  ask_about_all(loan, bench, candidates);
  loan->count = 0;
  for (size_t i = 0; i < candidates.count && loan->count < LOAN_LIMIT; i++)
    if (shelf->entries[candidates.items[i].claim].valid)
      loan->lemmas[loan->count++] = candidates.items[i].claim;
  pthread_mutex_unlock(&shelf->lock);
  arena_free(&scratch);
  qsort(loan->lemmas, loan->count, sizeof *loan->lemmas, compare_indices);
}

static LemmaList fetch(void *source, Arena *arena, Budget *budget) {
  (void)budget; /* the trial's own */
  Loan *loan = source;
  double started = budget_now();
  choose_lemmas(loan, loan->trial->bench);
  trial_excuse(loan->trial, started);
  VEC(Lemma) lemmas = {0};
  for (size_t i = 0; i < loan->count; i++) {
    const Claim *claim = &loan->shelf->input->library.claims[loan->lemmas[i]];
    const Statement *statement = &claim->goal.statements[0];
    for (size_t part = 0; part < statement->count; part++)
      VEC_PUSH(arena, &lemmas, (Lemma){claim->name, statement->parts[part], &claim->goal.domain});
  }
  return (LemmaList){lemmas.items, lemmas.count};
}

LemmaSource shelf_source(Loan *loan) {
  return (LemmaSource){loan->borrower > 0 ? fetch : NULL, loan};
}

void shelf_record(Shelf *shelf, size_t claim, Verdict verdict, bool settled) {
  pthread_mutex_lock(&shelf->lock);
  shelf->entries[claim].valid = verdict == VERDICT_VALID;
  shelf->entries[claim].settled = settled;
  pthread_cond_broadcast(&shelf->changed);
  pthread_mutex_unlock(&shelf->lock);
}

bool shelf_confirms(const Loan *loan, Bench *bench) {
  if (!loan->guessed)
    return true;
  Loan due = {.shelf = loan->shelf, .borrower = loan->borrower};
  choose_lemmas(&due, bench);
  return due.count == loan->count &&
         memcmp(due.lemmas, loan->lemmas, due.count * sizeof *due.lemmas) == 0;
}
