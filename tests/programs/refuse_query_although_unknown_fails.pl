:- unknown(fail).
a.
evidence(assertz(a), false).
%        ^ unsupported: assertz/1
query(a).
