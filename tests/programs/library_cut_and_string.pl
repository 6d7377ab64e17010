% The first rule guards the second against a division by zero.
% expect: share(0,none) 1
% expect: share(4,0.25) 0.5
% expect: share(4,unknown) 0.5
% expect: label('é-4') 1
% expect: letters([é, t, é]) 1
% refused by: tcp
% refused by: --magic off
:- use_module(library(cut)).
:- use_module(library(string)).
0.5::known.
part(3, _, unknown).
part(1, 0, none).
part(2, N, S) :- S is 1/N, known.
share(N, S) :- member(N, [0,4]), cut(part(N, S)).
label(L) :- str2int('4', N), join('-', [é, N], L).
letters(L) :- str2lst("été", L).
query(share(_, _)). query(label(_)). query(letters(_)).
