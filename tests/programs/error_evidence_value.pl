0.5::a.
evidence(a, yes).
%           ^ error: `true` or `false`
