% No join order may move arithmetic before the goal that guards it.
cell(0). cell(4). cell(empty).
useful(4).
inverse(Y) :- cell(X), number(X), X =\= 0, Y is 1/X.
large :- cell(X), useful(X), 1/X > 0.
query(inverse(_)). query(large).
% expect: inverse(0.25) 1
% expect: large 1
