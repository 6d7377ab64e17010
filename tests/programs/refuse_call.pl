b.
a :- call(b).
%    ^ unsupported: call/1
query(a).
