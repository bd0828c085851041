/* Resolving one definition or claim. After an error a function still returns a template, so that
 * the rest is checked too; a term is then NULL, and fits every sort. */
#ifndef FRONTEND_SL_RESOLVER_H
#define FRONTEND_SL_RESOLVER_H

#include "frontend/sl/names.h"

typedef struct {
  Loader *loader;
  Table visible;     /* the innermost variable of each name */
  VariableVec scope; /* the bound ones, outermost first */
  size_t binders;
  Needs *needs;
  ClaimTemplate *claim; /* NULL in a definition, where no variable is free */
  const Clause *clause;
  Side side;
  bool in_program;        /* where a constant is that constant, whatever is bound around the `wp` */
  VariableVec *wildcards; /* of the atom being resolved */
} Resolver;

/* Templates (resolve.c). */
Template *template_new(Resolver *resolver, SyntaxKind kind, const Syntax *syntax, size_t count);
const Template *resolve_formula(Resolver *resolver, const Syntax *syntax);
void mention_kind(Resolver *resolver, CellKind kind);

/* Variables (scope.c). Those bound between two calls of scope_open must differ in name. */
size_t scope_open(Resolver *resolver);
void scope_bind(Resolver *resolver, Variable *variable);
void scope_close(Resolver *resolver, size_t opened);
/* A variable in scope or a constant, or NULL. */
Variable *scope_find(Resolver *resolver, const char *name);
/* The same, but an unknown name is a new free variable of a claim, and an error elsewhere. */
Variable *scope_use(Resolver *resolver, const Syntax *name);
void scope_forget_free(Resolver *resolver);
/* The sort, a location unless something said otherwise. */
Sort variable_sort(const Loader *loader, const Variable *variable);
/* The same, but it shortens the way for the next time. */
Sort settle_sort(const Loader *loader, Variable *variable);

/* Terms (terms.c). `advice` is added to the message if the sort is wrong. */
const Template *resolve_term(Resolver *resolver, const Syntax *syntax);
const Template *resolve_as(Resolver *resolver, const Syntax *syntax, Sort sort, const char *advice);
const Template *resolve_index(Resolver *resolver, const Syntax *syntax);
const Template *variable_template(Resolver *resolver, const Syntax *syntax, Variable *variable);
void require_sort(Resolver *resolver, const Template *term, Sort sort, const char *advice);
void require_same_sort(Resolver *resolver, const Template *left, const Template *right);

/* Atoms (atoms.c). */
const Template *resolve_comparison(Resolver *resolver, const Syntax *syntax);
const Template *resolve_points_to(Resolver *resolver, const Syntax *syntax);
const Template *resolve_call(Resolver *resolver, const Syntax *syntax);
/* False, and an error, if the struct lacks the field. */
bool resolve_field(Loader *loader, const Record *record, const Syntax *name, size_t *place);

/* Programs (procs.c). */
void check_proc(Resolver *resolver, Proc *proc);
bool is_wp(const Loader *loader, const Syntax *syntax);
const Template *resolve_wp(Resolver *resolver, const Syntax *syntax);

#endif
