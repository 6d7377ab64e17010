likes(ex:tea).
%     ^ error: used before it is declared
:- prefix(ex, 'http://example.org/').
