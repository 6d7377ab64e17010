a :- true, !.
%          ^ unsupported: the cut
query(a).
