pred p(x) := emp \/ exists y. x |-> y * p(y); p(x) |= !p(nil);
