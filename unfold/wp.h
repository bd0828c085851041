/* Weakest preconditions of straight-line programs over one kind of cell (Ishtiaq and O'Hearn, "BI
 * as an assertion language for mutable data structures"). A program that faults has none. */
#ifndef UNFOLD_WP_H
#define UNFOLD_WP_H

#include "solver/formula/formula.h"

typedef enum {
  COMMAND_ASSIGN,  /* target := value */
  COMMAND_LOAD,    /* target := address.field */
  COMMAND_STORE,   /* address.field := value */
  COMMAND_DISPOSE, /* dispose(address) */
  COMMAND_ASSERT,  /* assert(address.field = value) */
} CommandKind;

/* The terms that a command does not use are NULL. */
typedef struct {
  CommandKind kind;
  Term target; /* a variable */
  Term address;
  Term value;
  size_t field;
} Command;

typedef struct {
  CellKind cell;
  const Command *commands;
  size_t count;
} Program;

/* What must hold so that `post` does after running the program so many times. It takes time linear
 * in the commands run, plus one substitution into `post`. NULL if the budget ends. */
Formula wp_repeated(Store *store, Budget *budget, const Program *program, size_t times,
                    Formula post);

#endif
