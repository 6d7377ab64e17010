% Not even an unknown predicate's failure may stand in for it.
:- unknown(fail).
a :- assertz(b).
%    ^ unsupported: assertz/1
query(a).
