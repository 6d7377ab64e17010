a, b.
%< error: a head cannot be a conjunction
