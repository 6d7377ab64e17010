:- prefix(ex, 'http://example.org/'). :- unknown(fail).
ex:label("chat"@fr, ex:'Cat'). \+h :- b. query(X) :- member(X,[a,b]).
:- csv_load('a.csv', a).
