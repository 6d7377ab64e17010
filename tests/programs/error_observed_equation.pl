0.5::a.
evidence(a = true).
%        ^ error: evidence(Atom, true)
