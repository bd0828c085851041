/* SMT-LIB's sorts, and terms of them, in the core's words. The core has neither Booleans nor
 * datatypes, so a Boolean is a formula and a datatype's value is the row of its parts. */
#ifndef FRONTEND_SMT_VALUE_H
#define FRONTEND_SMT_VALUE_H

#include "solver/formula/formula.h"

typedef enum { SMT_TYPE_BOOL, SMT_TYPE_SCALAR, SMT_TYPE_DATA } SmtTypeKind;

typedef struct SmtType SmtType;

typedef struct {
  const char *name;
  const SmtType *type;
  size_t index;
  size_t first_part; /* its fields follow one another from here */
  size_t field_count;
} SmtConstructor;

/* A datatype's parts are a Boolean tag for each constructor but the last, and then the fields of
 * them all. The first true tag, or else the last constructor, says which fields count. */
struct SmtType {
  SmtTypeKind kind;
  const char *name; /* as SMT-LIB writes it */
  Sort sort;        /* of a scalar; of Bool, an infinite sort whose nil stands for true */
  Term nil;
  const SmtConstructor *constructors;
  size_t constructor_count;
  const SmtType *const *parts;
  const char *const *part_names;
  size_t part_count;
  size_t size;          /* 1, plus the sizes of the parts */
  size_t variant_count; /* the ways to choose constructors and Booleans; saturates */
};

typedef struct SmtValue {
  const SmtType *type;
  union {
    Formula formula;
    Term term;
    const struct SmtValue *parts;
  };
} SmtValue;
typedef VEC(SmtValue) SmtValueVec;

enum { SMT_LARGEST_TYPE = 4096, SMT_MOST_VARIANTS = 256 };

/* Fills in `size` and `variant_count` of a datatype whose parts are complete. */
void smt_type_measure(SmtType *type);

/* Any value of the type, over new variables, which are appended. The vector is in the store's
 * arena, as are all below. */
SmtValue smt_value_fresh(Store *store, const SmtType *type, const char *name, TermVec *variables);
SmtValue smt_value_construct(Store *store, const SmtConstructor *constructor,
                             const SmtValue *fields);
Formula smt_value_is(Store *store, const SmtConstructor *constructor, SmtValue value);
Formula smt_value_equal(Store *store, SmtValue left, SmtValue right);
/* Appends the Booleans and scalars, in the order of smt_value_fresh's variables. */
void smt_value_leaves(Arena *arena, SmtValue value, SmtValueVec *leaves);

/* One choice of constructors and Booleans, with placeholders for the scalars. Every value fits
 * exactly one variant, so with a kind of cell for each, cells and values correspond one to one. */
SmtValue smt_variant(Store *store, const SmtType *type, size_t index);
/* Of a datatype's value whose tags are constants; otherwise NULL. */
const SmtConstructor *smt_known_constructor(SmtValue value);
/* The condition that the value fits the variant. Appends the scalars that then count. */
Formula smt_variant_fit(Store *store, SmtValue variant, SmtValue value, TermVec *scalars);

Formula smt_choose(Store *store, Formula condition, Formula then, Formula otherwise);
Formula smt_iff(Store *store, Formula left, Formula right);

#endif
