/* What the names of a script mean, and the state that elaboration shares. */
#ifndef FRONTEND_SMT_SCOPE_H
#define FRONTEND_SMT_SCOPE_H

#include "frontend/smt/derived.h"
#include "grammar/smt/expression.h"
#include "solver/context.h"

typedef struct SmtScope SmtScope;
typedef struct SmtMeaning SmtMeaning;
typedef struct SmtOperator SmtOperator;
typedef struct SmtSortSymbol SmtSortSymbol;

typedef enum {
  FUNCTION_CONSTANT,
  FUNCTION_NAMED_TERM, /* by `:named` */
  FUNCTION_DEFINED,
  FUNCTION_RECURSIVE,
  FUNCTION_CONSTRUCTOR,
  FUNCTION_SELECTOR,
} SmtFunctionKind;

typedef struct SmtFunction {
  SmtFunctionKind kind;
  SmtWord *name;
  const SmtType *const *parameters;
  size_t arity;
  const SmtType *result;
  SmtValue value; /* of a constant, a named term or a `define-fun` */
  const SmtConstructor *constructor;
  size_t part;                         /* that a selector gives */
  const SmtExpression *parameter_list; /* of a definition */
  const SmtExpression *body;
  TermList variables; /* if any: the parameters in `value`, to be substituted instead of reading */
  PredicateNode *predicate; /* NULL for a definition that is always expanded */
  TermList constants;       /* the predicate's trailing arguments */
  size_t serial;            /* its place among the functions in scope */
  const struct SmtFunction *overloaded;
} SmtFunction;

/* A let, a parameter or a bound variable. It is seen only in its own frame: the body of a
 * definition, when expanded, does not see the names around the call. */
typedef struct {
  SmtValue value;
  uint32_t frame; /* 0 for no binding */
} SmtLocal;

struct SmtMeaning {
  SmtLocal local;
  const SmtFunction *function;
  const SmtOperator *builtin;
  const SmtSortSymbol *sort;
  uint64_t last_binder; /* finds a name that one binder lists twice */
};

typedef struct {
  SmtMeaning *meaning;
  SmtLocal local;
} SmtShadowed;

/* A kind of cell, and the values of a `declare-heap` pair that it holds. */
typedef struct {
  const SmtType *address;
  SmtValue variant;
} SmtCellShape;

/* A formula with calls that stands in a negative position of a recursive definition. */
typedef struct {
  Formula operand;
  const SmtExpression *where;
  const SmtFunction *caller;
  bool both_ways; /* it stands in a positive one too */
} SmtNegation;

/* How much of each list of declarations there was. */
typedef struct {
  size_t functions;
  size_t sort_names;
  size_t uninterpreted;
  size_t constants;
  size_t kinds;
} SmtMark;

struct SmtScope {
  Arena *arena; /* its budget bounds what one command may build */
  Store *store;
  const SmtType *boolean;
  const SmtType *integer;
  VEC(const SmtFunction *) functions;
  VEC(SmtMeaning *) sort_names;
  VEC(const SmtType *) uninterpreted;
  TermVec constants;
  VEC(CellKind) kinds;
  VEC(SmtCellShape) shapes; /* one for each kind */
  Table used_sorts;
  Table instances;  /* of sorts with parameters */
  Table expansions; /* of definitions, by their arguments */
  DerivedTable derived;

  VEC(SmtShadowed) shadowed;
  SmtValueVec values; /* these three are stacks of operands */
  FormulaVec formulas;
  TermVec terms;
  uint32_t frame;
  uint32_t depth;
  uint64_t binders;
  size_t horizon;              /* functions from this serial on are not seen */
  size_t definitions_used;     /* counts their applications */
  const SmtFunction *defining; /* the recursive function whose body is being read */
  VEC(SmtNegation) negations;

  jmp_buf escape; /* where smt_fail goes */
  SmtPlace error_place;
  const char *error;
};

void smt_scope_init(SmtScope *scope, Store *store);
SmtMark smt_scope_mark(const SmtScope *scope);
void smt_scope_forget(SmtScope *scope, SmtMark mark);
/* Drops what a failed command left half done. */
void smt_scope_recover(SmtScope *scope);

/* Abandons the command. */
_Noreturn void smt_fail(SmtScope *scope, const SmtExpression *where, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* Fails if the command has outgrown its limits. */
void smt_poll(SmtScope *scope, const SmtExpression *where);
/* Each fails with "expected <form>" unless the expression has that shape. */
void smt_expect_list(SmtScope *scope, const SmtExpression *list, size_t least, size_t most,
                     const char *form);
SmtWord *smt_expect_symbol(SmtScope *scope, const SmtExpression *symbol, const char *form);
size_t smt_expect_count(SmtScope *scope, const SmtExpression *numeral);
void smt_expect_type(SmtScope *scope, const SmtExpression *where, const SmtType *found,
                     const SmtType *wanted);

SmtMeaning *smt_meaning_new(SmtScope *scope, SmtWord *word);
static inline SmtMeaning *smt_meaning(SmtScope *scope, SmtWord *word) {
  return word->meaning != NULL ? word->meaning : smt_meaning_new(scope, word);
}

/* Fails if the name has these parameters already. The result is a copy that may be filled in. */
SmtFunction *smt_declare(SmtScope *scope, const SmtExpression *name, SmtFunction function);

/* Binds the names that head the items of a list, until smt_unbind to the returned mark. */
size_t smt_bind_all(SmtScope *scope, const SmtExpression *list, const SmtValue *values);
void smt_bind(SmtScope *scope, SmtWord *name, SmtValue value);
void smt_unbind(SmtScope *scope, size_t mark);

/* smt_value_fresh, with a note that the type's sorts are in use. */
SmtValue smt_fresh(SmtScope *scope, const SmtType *type, const char *name, TermVec *variables);
void smt_note_use(SmtScope *scope, Sort sort);
bool smt_is_address(const SmtScope *scope, Sort sort);

#endif
