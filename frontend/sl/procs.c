/* Programs. Their variables are those in scope at each `wp`, so they are resolved anew there. */
#include "frontend/sl/resolver.h"

/* A definition may run a program that first assigns a variable of its own. */
static const Template *resolve_target(Resolver *resolver, const Syntax *name) {
  Loader *loader = resolver->loader;
  if (resolver->claim == NULL && scope_find(resolver, name->text) == NULL) {
    Variable *local = ARENA_NEW(&loader->arena, Variable, 1);
    *local = (Variable){.name = name->text, .span = name->span, .role = ROLE_BOUND};
    scope_bind(resolver, local);
  }
  const Template *target = resolve_term(resolver, name);
  Role role = target->variable->role;
  if (role != ROLE_CONSTANT && role != ROLE_INDEX)
    return target;
  loader_error(loader, name->span, "'%s' is %s, and cannot be assigned", name->text,
               role == ROLE_INDEX ? "an index" : "a constant");
  return NULL;
}

static CommandTemplate resolve_command(Resolver *resolver, const Record *record,
                                       const Syntax *syntax) {
  const Syntax *first = syntax->operands.first;
  const Syntax *last = syntax->operands.last;
  CommandTemplate command = {0};
  if (syntax->kind == SYNTAX_ASSIGN) {
    command.kind = COMMAND_ASSIGN;
    command.value = resolve_term(resolver, last);
    command.target = resolve_target(resolver, first);
    require_same_sort(resolver, command.target, command.value);
    return command;
  }
  command.address = resolve_as(resolver, syntax->kind == SYNTAX_LOAD ? last : first,
                               resolver->loader->locations, "");
  if (syntax->kind == SYNTAX_DISPOSE) {
    command.kind = COMMAND_DISPOSE;
    return command;
  }
  if (!resolve_field(resolver->loader, record, syntax->name, &command.field))
    return command;
  Sort sort = record->kind->fields[command.field];
  if (syntax->kind == SYNTAX_LOAD) {
    command.kind = COMMAND_LOAD;
    command.target = resolve_target(resolver, first);
    require_sort(resolver, command.target, sort, "");
  } else {
    command.kind = syntax->kind == SYNTAX_STORE ? COMMAND_STORE : COMMAND_ASSERT;
    command.value = resolve_as(resolver, last, sort, "");
  }
  return command;
}

static const ProgramTemplate *resolve_program(Resolver *resolver, const Proc *proc) {
  Loader *loader = resolver->loader;
  ProgramTemplate *program = ARENA_NEW(&loader->arena, ProgramTemplate, 1);
  const Record *record = names_require(loader, &loader->records, proc->declaration->left);
  if (record == NULL)
    return program;
  program->cell = record->kind;
  mention_kind(resolver, record->kind);
  size_t opened = scope_open(resolver);
  resolver->in_program = true;
  for (const Syntax *next = proc->declaration->items.first; next; next = next->next) {
    if (!loader_spend(loader, next->span, 1))
      break;
    CommandTemplate command = resolve_command(resolver, record, next);
    VEC_PUSH(&loader->arena, &program->commands, command);
  }
  resolver->in_program = false;
  scope_close(resolver, opened);
  return program;
}

/* As if in a claim of its own, so that its errors are reported once, and even if it is not used. */
void check_proc(Resolver *resolver, Proc *proc) {
  Loader *loader = resolver->loader;
  size_t errors = loader->errors;
  ClaimTemplate *claim = ARENA_NEW(&loader->arena, ClaimTemplate, 1);
  claim->file = proc->file;
  resolver->claim = claim;
  resolver->needs = &claim->needs;
  resolve_program(resolver, proc);
  scope_forget_free(resolver);
  proc->faulty = loader->errors > errors;
}

bool is_wp(const Loader *loader, const Syntax *syntax) {
  if (strcmp(syntax->name->text, "wp") != 0)
    return false;
  const Syntax *first = syntax->operands.first;
  return names_find(&loader->predicates, "wp") == NULL ||
         (syntax->operands.count == 2 && first->kind == SYNTAX_NAME &&
          names_find(&loader->procs, first->text) != NULL);
}

const Template *resolve_wp(Resolver *resolver, const Syntax *syntax) {
  Loader *loader = resolver->loader;
  Template *wp = template_new(resolver, SYNTAX_APPLY, syntax, 1);
  const Syntax *name = syntax->operands.first;
  if (syntax->operands.count != 2 || name->kind != SYNTAX_NAME) {
    loader_error(loader, syntax->span, "'wp' takes 2 arguments: the name of a proc, and a formula");
    return wp;
  }
  if (resolver->claim != NULL)
    resolver->claim->has_wp = true;
  wp->index = resolve_index(resolver, syntax->index);
  const Proc *proc = names_require(loader, &loader->procs, name);
  if (proc != NULL && !proc->faulty) {
    size_t errors = loader->diagnostics->errors;
    wp->program = resolve_program(resolver, proc);
    if (loader->diagnostics->errors > errors)
      diagnose(loader->diagnostics, SEVERITY_NOTE, name->span, "'%s' is used here", name->text);
  }
  wp->operands[0] = resolve_formula(resolver, syntax->operands.last);
  return wp;
}
