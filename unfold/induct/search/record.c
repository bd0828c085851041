/* Writes the search's moves down as the checker's steps. */
#include "unfold/induct/search/match.h"

#include <assert.h>

/* Along a branch no number is used twice, so a number and a name can always have the same term. */
static Term term_of(Prover *prover, Var var, Term like) {
  Theory *theory = &prover->theory;
  if (var < body_end(&prover->frames.items[prover->frames.count - 1].theorem->left))
    return like;
  const uint32_t key[] = {var, like->id};
  Term *term = table_find(&theory->variables, key, sizeof key);
  if (term == NULL) {
    term = table_add(&theory->variables, &theory->arena, key, sizeof key, sizeof(Term));
    *term = term_fresh_like(theory->context.store, like);
  }
  return *term;
}

Term *record_terms(Prover *prover, const Term *like, size_t count) {
  Term *terms = ARENA_NEW(&prover->theory.scratch, Term, count);
  for (Var var = 1; var < count; var++)
    terms[var] = term_of(prover, var, like[var]);
  budget_spend(prover->theory.context.budget, count);
  return terms;
}

Step *record_step(Prover *prover, StepKind kind, size_t index, const Branch *branches,
                  size_t count) {
  Step *step = ARENA_NEW(&prover->steps, Step, 1);
  *step = (Step){.kind = kind,
                 .index = index,
                 .branches = arena_copy(&prover->steps, branches, count, sizeof *branches),
                 .branch_count = count};
  return step;
}

Branch record_branch(Prover *prover, size_t first, const State *next, const Step *step) {
  Term *fresh = ARENA_NEW(&prover->steps, Term, next->var_count - first);
  for (size_t i = first; i < next->var_count; i++)
    fresh[i - first] = term_of(prover, (Var)i, next->like[i]);
  return (Branch){{fresh, next->var_count - first}, step};
}

static void note_assumption(const Matcher *matcher, uint32_t goal) {
  Frame *frames = matcher->prover->frames.items;
  size_t top = matcher->prover->frames.count - 1;
  for (size_t level = 0; level <= top; level++) {
    if (frames[level].theorem != matcher->goals.items[goal].theorem)
      continue;
    Measures measures = matcher_measures(matcher, goal, level);
    for (size_t i = level; i <= top; i++)
      frames[i].measures &= measures;
    if (level < frames[top].assumes)
      frames[top].assumes = level;
  }
}

/* A location that nothing constrains may as well be nil. */
static TermList record_values(const Matcher *matcher, const Goal *goal, const Term *terms) {
  Theory *theory = &matcher->prover->theory;
  const Body *body = goal->body;
  Term *values = ARENA_NEW(&matcher->prover->steps, Term, body->own.count);
  for (size_t i = 0; i < body->own.count; i++) {
    Term like = body->own.items[i];
    Var value = matcher_value(matcher, matcher->pool.items[goal->map + body->first + i]);
    bool nil = value == NIL || (matcher_is_unknown(matcher, value) && !is_numeric(theory, like));
    values[i] = nil ? term_nil(theory->context.store, like->sort) : terms[value];
  }
  return (TermList){values, body->own.count};
}

/* It recurses no deeper than the match did. */
static Reason record_reason(const Matcher *matcher, uint32_t index, const Term *terms) {
  Prover *prover = matcher->prover;
  const Goal *goal = &matcher->goals.items[index];
  if (goal->status != GOAL_EXPANDED) {
    VEC(size_t) atoms = {0};
    for (size_t i = 0; i < matcher->state->atoms.count; i++)
      if (matcher->takers[i] == index)
        VEC_PUSH(&prover->steps, &atoms, i);
    return (Reason){.kind = REASON_ATOMS, .atoms = atoms.items, .atom_count = atoms.count};
  }
  Reason *parts = ARENA_NEW(&prover->steps, Reason, goal->body->atoms.count);
  for (uint32_t i = 0; i < goal->body->atoms.count; i++)
    parts[i] = record_reason(matcher, goal->children + i, terms);
  Reason reason = {.kind = goal->theorem != NULL ? REASON_THEOREM : REASON_CASE,
                   .values = record_values(matcher, goal, terms),
                   .parts = parts,
                   .part_count = goal->body->atoms.count};
  if (goal->theorem != NULL) {
    reason.index = goal->theorem->index;
    note_assumption(matcher, index);
  } else if (goal->symbol != NULL) {
    reason.index = (size_t)(goal->body - goal->symbol->rules.items);
  }
  return reason;
}

Step *record_match(Matcher *matcher, uint32_t goal, StepKind kind, size_t index) {
  Prover *prover = matcher->prover;
  Theory *theory = &prover->theory;
  const Term *terms = record_terms(prover, matcher->like.items, matcher->like.count);
  Step *step = record_step(prover, kind, index, NULL, 0);
  TermVec chosen = {0};
  for (Var var = (Var)matcher->state->var_count; var < matcher->values.count; var++)
    if (matcher->values.items[var] == var && is_numeric(theory, terms[var]))
      VEC_PUSH(&prover->steps, &chosen, terms[var]);
  step->chosen = term_list(&chosen);
  step->reason = record_reason(matcher, goal, terms);
  if (kind == STEP_APPLY) {
    ConstraintVec owed = matcher_constraints(matcher, &(Linear){.arena = &theory->scratch});
    Formula *facts = ARENA_NEW(&theory->scratch, Formula, owed.count);
    for (size_t i = 0; i < owed.count; i++)
      facts[i] = export_constraint(theory, terms, owed.items[i]);
    step->fact = formula_and(theory->context.store, (FormulaList){facts, owed.count});
  }
  return step;
}
