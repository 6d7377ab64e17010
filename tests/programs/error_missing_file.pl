:- consult(absent).
%          ^ error: absent
