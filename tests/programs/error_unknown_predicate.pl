0.5::smokes(ann).
ill(X) :- smoke(X).
%         ^ error: smokes/1
query(ill(_)).
