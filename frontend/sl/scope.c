/* Which variable a name means. */
#include "frontend/sl/resolver.h"

static Variable **slot_of(Resolver *resolver, const char *name) {
  size_t length = strlen(name);
  Variable **slot = table_find(&resolver->visible, name, length);
  return slot != NULL
             ? slot
             : table_add(&resolver->visible, &resolver->loader->arena, name, length, sizeof *slot);
}

size_t scope_open(Resolver *resolver) {
  resolver->binders++;
  return resolver->scope.count;
}

void scope_bind(Resolver *resolver, Variable *variable) {
  Variable **slot = slot_of(resolver, variable->name);
  if (*slot != NULL && (*slot)->binder == resolver->binders)
    loader_error(resolver->loader, variable->span, "duplicate variable '%s' in one list",
                 variable->name);
  variable->binder = resolver->binders;
  variable->shadowed = *slot;
  *slot = variable;
  VEC_PUSH(&resolver->loader->arena, &resolver->scope, variable);
}

void scope_close(Resolver *resolver, size_t opened) {
  while (resolver->scope.count > opened) {
    Variable *variable = resolver->scope.items[--resolver->scope.count];
    *slot_of(resolver, variable->name) = variable->shadowed;
  }
}

/* The claims of an included file keep their variables whatever constants its includer declares. */
Variable *scope_find(Resolver *resolver, const char *name) {
  Variable *variable = *slot_of(resolver, name);
  if (variable != NULL && !resolver->in_program)
    return variable;
  Variable *constant = names_find(&resolver->loader->constants, name);
  bool hidden =
      constant != NULL && resolver->claim != NULL && constant->file > resolver->claim->file->number;
  return hidden || constant == NULL ? variable : constant;
}

static void report_unbound(Resolver *resolver, const Syntax *name) {
  Loader *loader = resolver->loader;
  Spelling spelling = {.written = name->text};
  if (names_may_suggest(loader)) {
    for (size_t i = 0; i < resolver->scope.count; i++)
      spelling_consider(&spelling, resolver->scope.items[i]->name);
    names_consider(&spelling, &loader->constants);
    spelling_consider(&spelling, "nil");
    spelling_consider(&spelling, "null");
  }
  loader_error(loader, name->span, "unbound variable '%s' in the definition of '%s'%s", name->text,
               resolver->clause->declaration->name->text,
               spelling.best != NULL
                   ? names_suggestion(loader, &spelling)
                   : "; make it a parameter or a const, or bind it with 'exists'");
}

Variable *scope_use(Resolver *resolver, const Syntax *name) {
  Arena *arena = &resolver->loader->arena;
  Variable *variable = scope_find(resolver, name->text);
  if (variable == NULL && resolver->claim == NULL) {
    report_unbound(resolver, name);
    return NULL;
  }
  if (variable == NULL) {
    variable = ARENA_NEW(arena, Variable, 1);
    *variable = (Variable){.name = name->text, .span = name->span, .role = ROLE_FREE};
    *slot_of(resolver, name->text) = variable;
  }
  return variable;
}

void scope_forget_free(Resolver *resolver) {
  const VariableVec *variables = &resolver->claim->variables;
  for (size_t i = 0; i < variables->count; i++)
    *slot_of(resolver, variables->items[i]->name) = NULL;
}
