% The queries have the shapes of the 14 of the Lehigh benchmark (Guo, Pan and Heflin).
% A selective join of two tables. (A blank line separates one query from the next.)
q01(X) :- postgraduate(X), attends(X,university0_school0_seminar0).
query(q01(_)).

% A triangle over all the data, written so that it begins with a cross product.
q02(X,S,U) :- postgraduate(X), school(S), university(U), bachelor_from(X,U), part_of(S,U), belongs_to(X,S).
query(q02(_,_,_)).

% One author's documents.
q03(D) :- document(D), written_by(D,university0_school0_junior_professor0).
query(q03(_)).

% Several properties of a few people.
q04(X,Label,Mail,Phone) :- professor(X), employed_by(X,university0_school0), label(X,Label), mailbox(X,Mail), phone(X,Phone).
query(q04(_,_,_,_)).

% The widest class, and a property with special cases.
q05(X) :- human(X), belongs_to(X,university0_school0).
query(q05(_)).

% Every member of a defined class.
q06(X) :- learner(X).
query(q06(_)).

% One teacher's students.
q07(X,M) :- learner(X), module(M), teaches(university0_school0_tenured_professor0,M), attends(X,M).
query(q07(_,_)).

% One university's students.
q08(X,S,Mail) :- learner(X), school(S), part_of(S,university0), belongs_to(X,S), mailbox(X,Mail).
query(q08(_,_,_)).

% A triangle of three derived classes.
q09(X,Y,M) :- learner(X), academic(Y), module(M), attends(X,M), teaches(Y,M), supervised_by(X,Y).
query(q09(_,_,_)).

% The first query, with a defined class.
q10(X) :- learner(X), attends(X,university0_school0_seminar0).
query(q10(_)).

% Transitivity.
q11(L) :- lab(L), part_of(L,university0).
query(q11(_)).

% A class that has no facts of its own.
q12(X,S) :- director(X), school(S), part_of(S,university0), employed_by(X,S).
query(q12(_,_)).

% An inverse property.
q13(X) :- human(X), alumnus(university0,X).
query(q13(_)).

% A whole table.
q14(X) :- undergraduate(X).
query(q14(_)).
