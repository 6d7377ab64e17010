:- use_module(library(lists)).
t(member,X) :- member(k-X,[k-1,j-2,k-3]).
t(memberchk,X) :- memberchk(k-X,[j-2,k-1,k-3]), memberchk(b,[a,b]), \+memberchk(c,[a,b]).
t(nth0,I-X) :- nth0(I,[a,b],X).
t(nth1,I-X) :- nth1(I,[a,b],X).
t(nth0,X) :- nth0(1,[a,b,c],_,X).
t(nth1,X) :- nth1(1,X,z,[a]).
t(last,X) :- last([a,b],X).
t(nextto,X) :- nextto(a,X,[a,b,a,c]).
t(sum,X) :- sum_list([1,2.5],X).
t(range,[A,B,C,D]) :- L = [2,3,1], min_list(L,A), max_list(L,B), min_member(L,C), max_member(L,D).
t(length,X) :- proper_length([a],X), same_length([a],[b]), \+same_length([a],[]).
query(t(_,_)).
% refused by: --magic off
% expect: t(member,1) 1
% expect: t(member,3) 1
% expect: t(memberchk,1) 1
% expect: t(nth0,0-a) 1
% expect: t(nth0,1-b) 1
% expect: t(nth1,1-a) 1
% expect: t(nth1,2-b) 1
% expect: t(nth0,[a, c]) 1
% expect: t(nth1,[z, a]) 1
% expect: t(last,b) 1
% expect: t(nextto,b) 1
% expect: t(nextto,c) 1
% expect: t(sum,3.5) 1
% expect: t(range,[1, 3, 1, 3]) 1
% expect: t(length,1) 1
