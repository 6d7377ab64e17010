:- dynamic seen/1, heard/1.
:- discontiguous quiet/0.
quiet :- \+seen(_), \+heard(_).
query(quiet).
% expect: quiet 1
