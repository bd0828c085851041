/* The checks on a certificate as a whole: what it states, what it assumes, and its cycles. */
#include "unfold/induct/check/checker.h"

static bool is_atom(Formula formula) {
  return formula->kind == FORMULA_POINTS_TO || formula->kind == FORMULA_CALL ||
         formula->kind == FORMULA_TRUE;
}

static bool shape_is_closed(Checker *checker, Premise *scope, const Shape *shape) {
  bool closed = premise_declare(checker, scope, shape->bound);
  for (size_t i = 0; closed && i < shape->facts.count; i++)
    closed = formula_is_pure(shape->facts.items[i]) &&
             premise_covers(scope, shape->facts.items[i]->free);
  for (size_t i = 0; closed && i < shape->atoms.count; i++)
    closed = is_atom(shape->atoms.items[i]) && premise_covers(scope, shape->atoms.items[i]->free);
  return closed;
}

static bool is_well_formed(Checker *checker, const Sequent *sequent) {
  Premise scope = {0};
  bool closed =
      shape_is_closed(checker, &scope, &sequent->left) && premise_covers(&scope, sequent->outside);
  for (size_t i = 0; closed && i < sequent->right.count; i++) {
    Premise inner = premise_copy(checker, &scope, NULL);
    closed = shape_is_closed(checker, &inner, &sequent->right.items[i]);
  }
  return require(checker, closed, "a malformed statement");
}

static bool is_offered(Checker *checker, const Proved *theorem, LemmaList lemmas) {
  if (theorem->lemma == NULL)
    return false;
  bool listed = lemma_is_definition(theorem->lemma);
  for (size_t i = 0; i < lemmas.count; i++)
    listed |= theorem->lemma->domain == lemmas.items[i].domain &&
              theorem->lemma->entailment.left == lemmas.items[i].entailment.left &&
              theorem->lemma->entailment.right == lemmas.items[i].entailment.right;
  if (!listed || !lemma_carries_over(checker->context, theorem->lemma))
    return false;
  const SequentList *sequents = reader_sequents(checker->reader, theorem->lemma->entailment);
  for (size_t i = 0; sequents != NULL && i < sequents->count; i++)
    if (theorem->statement == &sequents->items[i])
      return true;
  return false;
}

/* Is there a path of uses whose descents lie between the two? */
static bool reaches(Checker *checker, size_t from, size_t to, Descent least, Descent most) {
  bool *reached = ARENA_NEW(&checker->arena, bool, checker->certificate->theorem_count);
  reached[from] = true;
  for (bool grew = true; grew && !reached[to];) {
    if (!budget_spend(checker->context->budget, 1 + checker->uses.count / 16))
      return true;
    grew = false;
    for (size_t i = 0; i < checker->uses.count; i++) {
      Use use = checker->uses.items[i];
      if (reached[use.user] && !reached[use.used] && use.descent >= least && use.descent <= most)
        grew = reached[use.used] = true;
    }
  }
  return reached[to];
}

/* A countermodel would start an endless path of uses. No use on a cycle enlarges the heap, so from
 * some point on none shrinks it; then the path must avoid unknown ranks, and lower the ranks again
 * and again.
 */
static bool cycles_progress(Checker *checker) {
  for (size_t i = 0; i < checker->uses.count; i++) {
    Use use = checker->uses.items[i];
    if ((use.descent == DESCENT_ABSENT &&
         reaches(checker, use.used, use.user, DESCENT_ABSENT, DESCENT_HEAP)) ||
        (use.descent == DESCENT_UNKNOWN &&
         reaches(checker, use.used, use.user, DESCENT_UNKNOWN, DESCENT_RANK)) ||
        (use.descent == DESCENT_NONE &&
         reaches(checker, use.used, use.user, DESCENT_NONE, DESCENT_NONE)))
      return require(checker, false, "a cycle without progress");
  }
  return true;
}

static bool check(Checker *checker, Entailment goal, LemmaList lemmas) {
  const Certificate *certificate = checker->certificate;
  const SequentList *roots = reader_sequents(checker->reader, goal);
  bool sound = roots != NULL && roots->count <= certificate->theorem_count;
  for (size_t i = 0; sound && i < roots->count; i++)
    sound = certificate->theorems[i].statement == &roots->items[i];
  sound = require(checker, sound, "it proves something else") && check_invariants(checker);
  for (size_t i = 0; sound && i < certificate->theorem_count; i++)
    sound = is_well_formed(checker, certificate->theorems[i].statement);
  for (size_t i = 0; sound && i < certificate->theorem_count; i++) {
    const Proved *theorem = &certificate->theorems[i];
    checker->current = i;
    sound = theorem->proof != NULL
                ? check_proof(checker, theorem)
                : require(checker, is_offered(checker, theorem, lemmas), "a theorem without proof");
  }
  return sound && cycles_progress(checker);
}

const char *certificate_fault(Reader *reader, Entailment goal, LemmaList lemmas,
                              const Certificate *certificate, Observer observer) {
  Checker checker = {.observer = observer,
                     .reader = reader,
                     .context = &reader->context,
                     .certificate = certificate,
                     .arena = arena_make(reader->context.budget)};
  require(&checker, check(&checker, goal, lemmas), "it was not accepted");
  arena_free(&checker.arena);
  return checker.fault;
}
