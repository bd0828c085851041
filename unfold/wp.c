/* The rules substitute backwards, into all that follows a command. Here the substitutions are
 * composed going forwards, which gives the same formula without ever rebuilding it. Every binder
 * gets new variables, so nothing is captured. */
#include "unfold/wp.h"

#include "solver/formula/substitute.h"

#include <assert.h>

/* A command that touches the heap, over the values that variables had at the start. */
typedef struct {
  CommandKind kind;
  TermVec unknowns; /* the fields that the command does not fix */
  Formula before;
  Formula after; /* the cell that a store leaves */
} Access;

typedef struct {
  Store *store;
  Arena arena;
  CellKind cell;
  Table values; /* of the variables assigned so far */
  VEC(Access) accesses;
} Execution;

static const Term *values_of(Execution *execution, TermList variables) {
  Term *values = ARENA_NEW(&execution->arena, Term, variables.count);
  for (size_t i = 0; i < variables.count; i++) {
    Term value = table_get(&execution->values, variables.items[i]);
    values[i] = value == NULL ? variables.items[i] : value;
  }
  return values;
}

static Term current_value(Execution *execution, Term term) {
  TermVec variables = {0};
  term_collect_variables(&execution->arena, term, &variables);
  return term_substitute(execution->store, term, term_list(&variables),
                         values_of(execution, term_list(&variables)));
}

static void execute(Execution *execution, const Command *command) {
  Term value = command->value == NULL ? NULL : current_value(execution, command->value);
  if (command->kind == COMMAND_ASSIGN) {
    table_put(&execution->values, &execution->arena, command->target, value);
    return;
  }
  CellKind cell = execution->cell;
  assert(command->kind == COMMAND_DISPOSE || command->field < cell->width);
  Access access = {.kind = command->kind};
  Term *fields = ARENA_NEW(&execution->arena, Term, cell->width);
  for (size_t i = 0; i < cell->width; i++) {
    if (command->kind == COMMAND_ASSERT && i == command->field) {
      fields[i] = value;
      continue;
    }
    fields[i] = term_variable(execution->store, cell->fields[i], cell->field_names[i]);
    VEC_PUSH(&execution->arena, &access.unknowns, fields[i]);
  }
  Term address = current_value(execution, command->address);
  access.before = formula_points_to(execution->store, cell, address, fields);
  if (command->kind == COMMAND_LOAD)
    table_put(&execution->values, &execution->arena, command->target, fields[command->field]);
  if (command->kind == COMMAND_STORE) {
    fields[command->field] = value;
    access.after = formula_points_to(execution->store, cell, address, fields);
  }
  VEC_PUSH(&execution->arena, &execution->accesses, access);
}

static Formula precondition(Store *store, const Access *access, Formula post) {
  TermList unknowns = term_list(&access->unknowns);
  if (access->kind == COMMAND_DISPOSE) /* the cell is there, and the rest satisfies post */
    return formula_star2(store, formula_exists(store, unknowns, access->before), post);
  if (access->kind == COMMAND_STORE) /* the rest, with the new cell put back, satisfies post */
    return formula_exists(
        store, unknowns,
        formula_star2(store, access->before, formula_wand(store, access->after, post)));
  /* A read leaves the heap alone, and only needs the cell to be somewhere in it. */
  Formula present = formula_star2(store, access->before, formula_true());
  if (access->kind == COMMAND_ASSERT)
    return formula_and2(store, formula_exists(store, unknowns, present), post);
  return formula_exists(store, unknowns, formula_and2(store, present, post));
}

Formula wp_repeated(Store *store, Budget *budget, const Program *program, size_t times,
                    Formula post) {
  assert(program->cell->field_names != NULL);
  Execution execution = {.store = store, .arena = arena_make(budget), .cell = program->cell};
  for (size_t i = 0; i < times * program->count && budget_spend(budget, 1 + program->cell->width);
       i++)
    execute(&execution, &program->commands[i % program->count]);
  Formula result = NULL;
  if (!budget_exhausted(budget))
    result = formula_substitute(store, post, post->free, values_of(&execution, post->free));
  for (size_t i = execution.accesses.count; result != NULL && i-- > 0;)
    result = budget_spend(budget, 1 + result->free.count / 8)
                 ? precondition(store, &execution.accesses.items[i], result)
                 : NULL;
  arena_free(&execution.arena);
  return result;
}
