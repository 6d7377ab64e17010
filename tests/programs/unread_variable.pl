% A call may leave a variable unbound if nothing reads it afterwards.
% expect: anyone 0.4
% expect: nobody 0.6
% expect: both 0.4
% refused by: --magic off
likes(_, pizza) :- hungry.
0.4::hungry.
anyone :- likes(_, pizza).
nobody :- \+likes(_, pizza).
both :- likes(Who, What), What == pizza.
query(anyone). query(nobody). query(both).
