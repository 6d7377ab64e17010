0.5::a. 1.5::b.
%       ^ error: the probability `1.5` is not between 0 and 1
