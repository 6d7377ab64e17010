a :- 1.
%    ^ error: expected an atom, found `1`
