/* What the passes of library_load share. In order, they
 *   read    the files, and list their declarations        (files.c)
 *   declare every name, so that order does not matter     (declare.c, names.c)
 *   resolve names and sorts, from syntax to templates     (resolve.c, atoms.c, scope.c, procs.c)
 *   spread  kinds and constants from callees to callers   (needs.c)
 *   find    the members of families, for each index used  (members.c, recursion.c)
 *   build   formulas from templates                       (build.c, claims.c)
 * Building starts only if there was no error, so it can trust its templates. The later statements
 * of an indexed claim are built as it is checked, from templates that no longer change. */
#ifndef FRONTEND_SL_LOADER_H
#define FRONTEND_SL_LOADER_H

#include "frontend/sl/library.h"
#include "grammar/sl/syntax.h"
#include "unfold/family.h"
#include "unfold/wp.h"

typedef struct Template Template;
typedef struct Definition Definition;

typedef enum { ROLE_BOUND, ROLE_FREE, ROLE_CONSTANT, ROLE_INDEX } Role;

typedef struct Variable {
  const char *name;
  Span span; /* where it is declared, or first occurs */
  Role role;
  Sort sort;                 /* NULL while it is to be inferred */
  struct Variable *same_as;  /* of one sort with this one, which then has the say */
  Span inferred_at;          /* without a source if the sort was declared */
  struct Variable *shadowed; /* while in scope */
  size_t binder;             /* the variables of one quantifier or parameter list share it */
  uint32_t file;             /* of a constant */
  const void *listed_in;     /* the last claim among whose variables it was put */
  unsigned sides;            /* of the claim on which it occurs: a union of Side */
  Term term;                 /* of a constant or a free variable */
} Variable;
typedef VEC(Variable *) VariableVec;

typedef enum { SIDE_LEFT = 1, SIDE_RIGHT = 2 } Side;

typedef struct {
  CommandKind kind;
  const Template *target;
  const Template *address;
  const Template *value;
  size_t field;
} CommandTemplate;

typedef struct {
  CellKind cell;
  VEC(CommandTemplate) commands;
} ProgramTemplate;

/* A term or a formula whose names are resolved, and which an index may still vary. Its kind is that
 * of its syntax, with SYNTAX_NAME for a variable and SYNTAX_APPLY for a call or a wp. A points-to
 * has its address and then each field as operands, and wildcards have become quantifiers. */
struct Template {
  SyntaxKind kind;
  bool pure; /* as written */
  const Syntax *syntax;
  const Template **operands;
  size_t count;
  const Template *index;
  union {
    Variable *variable;
    const VariableVec *bound;
    CellKind cell;
    Definition *callee;
  };
  const ProgramTemplate *program; /* of a wp */
};

/* What a claim or a definition mentions, through its calls too. */
typedef struct Needs {
  VEC(CellKind) kinds;   /* in order of id */
  VariableVec constants; /* likewise */
  VEC(struct Needs *) callers;
  uint32_t last_reached; /* the id of the last thing spread to it */
} Needs;

/* That a claim or a definition itself mentions a kind, or else a constant. */
typedef struct {
  Needs *needs;
  CellKind kind;
  Variable *constant;
} Mention;

/* One `pred` declaration. */
typedef struct {
  const Declaration *declaration;
  Definition *definition;
  Pattern pattern;
  Variable *index; /* of an open pattern */
  VariableVec parameters;
  const Template *body;
} Clause;

/* A predicate, or a family. A predicate is kept as a family whose one case is [0]. */
struct Definition {
  const Clause *first; /* every clause has its parameters' sorts */
  bool indexed;
  Family family;
  Needs needs;
  Table members; /* by index */
};

typedef struct {
  const Syntax *name;
  void *meaning;
} Symbol;

typedef struct {
  const char *what; /* in messages */
  Table by_name;
  VEC(const Symbol *) all;
} Namespace;

typedef struct {
  CellKind kind;
  Namespace fields; /* each means its place in kind->fields */
} Record;

/* Files are numbered as their reading ends, so a file comes after all that it includes. */
typedef struct {
  uint32_t number;
  bool included;
  Namespace claims;
} File;

typedef struct {
  const Declaration *declaration;
  File *file;
} Entry;

typedef struct {
  const Declaration *declaration;
  File *file;
  bool faulty;
} Proc;

typedef struct {
  const Declaration *declaration;
  const char *name;
  File *file;
  Variable *index;
  VariableVec variables; /* free ones and constants, in order of appearance */
  bool has_wp;
  const Template *left;
  const Template *right; /* NULL for sat and unsat */
  Needs needs;
} ClaimTemplate;

typedef struct {
  Arena *kept; /* for the library */
  Arena arena; /* for the rest */
  Budget *budget;
  Store *store;
  Sort locations;
  const LoadSettings *settings;
  Diagnostics *diagnostics;
  size_t errors;
  size_t suggestions;
  size_t source_bytes;
  VEC(Entry) entries;
  Namespace constants;  /* each means a Variable */
  Namespace records;    /* a Record */
  Namespace predicates; /* a Definition */
  Namespace procs;      /* a Proc */
  Table tuples;         /* their kinds, by width */
  VEC(Clause *) clauses;
  VEC(ClaimTemplate *) claims;
  VEC(Mention) mentions;
  Table doubtful;       /* the words of the declarations that were lost to syntax errors */
  bool lacks_file;      /* an include was lost */
  bool overgrown;       /* a limit was passed, and that was reported */
  bool keeps_templates; /* some claim has statements still to be built */
} Loader;

void loader_error(Loader *loader, Span span, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A small file can ask for much, through families and programs. False, with one error in all, once
 * the work or the memory is out of proportion to the input. */
bool loader_spend(Loader *loader, Span span, uint64_t steps);

void read_files(Loader *loader, const Source *source);
void declare_all(Loader *loader);
void resolve_all(Loader *loader);
void spread_needs(Loader *loader);
void build_library(Loader *loader, Library *library);

/* The last n for which the claim will be checked; 1 if it has no index. */
int last_index(const LoadSettings *settings, const ClaimTemplate *claim);

/* The kind of the unnamed tuples of a width. */
CellKind tuple_kind(Loader *loader, size_t width);

/* A variable of the sort that a binder declares. */
Variable *declare_variable(Loader *loader, const Syntax *binder, Role role);

static inline const char *plural(size_t count) {
  return count == 1 ? "" : "s";
}

#endif
