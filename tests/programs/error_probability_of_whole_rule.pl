0.5::(a :- b).
%     ^ error: expected one atom
