% Before its variable is bound, a negation says that there is none.
room(1). room(2).
0.5::busy(1). 0.2::busy(2).
free(R) :- \+busy(R), room(R).
all_free :- free(_).
first_free :- free(1).
unequal :- X \= 1, room(X).
query(all_free). query(first_free). query(unequal).
% refused by: --magic off
% expect: all_free 0.4
% expect: first_free 0.5
% expect: unequal 0
