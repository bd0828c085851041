/* The state of a running script, and what each command does to it. */
#ifndef FRONTEND_SMT_COMMANDS_H
#define FRONTEND_SMT_COMMANDS_H

#include "frontend/smt/answers.h"
#include "frontend/smt/script.h"

typedef struct {
  Formula formula;
  const SmtExpression *term;
} SmtAssertion;

/* What `copies` pushes in a row saved. */
typedef struct {
  SmtMark declarations;
  size_t assertion_count;
  size_t history_count;
  bool starved;
  SmtPlace rejected;
  size_t copies;
} SmtLevel;

typedef struct {
  bool print_success;
  bool global_declarations;
  Table others; /* keyword to the value that it was given */
} SmtOptions;

typedef struct {
  const ScriptHost *host;
  const char *path;
  bool continues_after_error;
  SmtScope scope;
  SmtOptions options;
  VEC(SmtAssertion) assertions;
  VEC(SmtLevel) levels;
  size_t level_count;
  VEC(const SmtExpression *) history;  /* the declarations and assertions that still stand */
  VEC(const SmtExpression *) settings; /* each set-option since the last reset */
  bool beyond_history;                 /* something stands that the history does not give */
  bool starved;         /* an assertion that stands was not expanded in time, and is missing */
  double seconds_spent; /* on expanding commands since the last query */
  /* A rejected command that the next query would depend on; line 0 if there is none. */
  SmtPlace rejected;
  size_t query_count;
  const Model *found;         /* the host's; NULL unless the last answer, sat, still stands */
  SmtWitness witness;         /* its model is a copy of that, or NULL until one is needed */
  const char *reason_unknown; /* NULL unless the last answer was unknown */
  Text response;              /* of the current command; empty for success */
  bool answered;              /* the current command got an error line in place of a response */
  bool failed;
  bool finished;
} SmtScript;

typedef enum {
  EFFECT_NONE,     /* if it is rejected, later answers are right all the same */
  EFFECT_DECLARES, /* if it is rejected, there are no answers until its level is popped */
  EFFECT_ASSERTS,  /* likewise; and it ends the last model */
  EFFECT_LEVELS,   /* if it is rejected, there are no answers until a reset */
} SmtEffect;

typedef struct {
  const char *name;
  const char *form; /* of its arguments, for errors */
  uint32_t least;
  uint32_t most;
  SmtEffect effect;
  void (*run)(SmtScript *script, const SmtExpression *command); /* one of these two */
  void (*declare)(SmtScope *scope, const SmtExpression *command);
} SmtCommand;

/* The commands, ended by one without a name. */
const SmtCommand *smt_commands(void);

/* Copies the host's model. That must be done before the store grows, if it is to be used after. */
void smt_keep_model(SmtScript *script);

void smt_report_error(SmtScript *script, SmtPlace place, const char *message);

void smt_set_option(SmtScript *script, const SmtExpression *command);
void smt_get_option(SmtScript *script, const SmtExpression *command);
void smt_set_info(SmtScript *script, const SmtExpression *command);
void smt_get_info(SmtScript *script, const SmtExpression *command);

#endif
