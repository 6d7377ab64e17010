a :- foaf:knows(_,_).
%    ^ unsupported: not a declared prefix
query(a).
