% The module's heads/0 is its own.
:- use_module('consulted/coins').
0.2::heads.
both :- heads, lucky.
query(both).
% expect: both 0.1
