% An ontology of universities in the manner of the Lehigh benchmark, for generators/university.py.

% Classes.
professor(X) :- senior_professor(X).
professor(X) :- tenured_professor(X).
professor(X) :- junior_professor(X).
professor(X) :- director(X).
academic(X) :- professor(X).
academic(X) :- instructor(X).
staff(X) :- academic(X).
learner(X) :- undergraduate(X).
human(X) :- staff(X).
human(X) :- learner(X).
human(X) :- postgraduate(X).
human(X) :- tutor(X).
human(X) :- lab_assistant(X).
module(X) :- lecture(X).
module(X) :- seminar(X).
unit(X) :- university(X).
unit(X) :- school(X).
unit(X) :- lab(X).
document(X) :- paper(X).

% Classes with a definition.
learner(X) :- human(X), attends(X,M), module(M).
staff(X) :- human(X), employed_by(X,U), unit(U).
director(X) :- human(X), directs(X,S), school(S).
tutor(X) :- human(X), tutors(X,M), module(M).

% Properties: special cases, inverses and one transitive.
employed_by(X,U) :- directs(X,U).
belongs_to(X,U) :- employed_by(X,U).
belongs_to(X,U) :- includes(U,X).
includes(U,X) :- belongs_to(X,U).
graduated_from(X,U) :- bachelor_from(X,U).
graduated_from(X,U) :- master_from(X,U).
graduated_from(X,U) :- doctor_from(X,U).
graduated_from(X,U) :- alumnus(U,X).
alumnus(U,X) :- graduated_from(X,U).
part_of(A,C) :- part_of(A,B), part_of(B,C).

% Domains and ranges.
human(X) :- supervised_by(X,_).
professor(Y) :- supervised_by(_,Y).
human(X) :- mailbox(X,_).
human(X) :- phone(X,_).
human(X) :- graduated_from(X,_).
university(U) :- graduated_from(_,U).
unit(U) :- includes(U,_).
human(X) :- includes(_,X).
unit(A) :- part_of(A,_).
unit(B) :- part_of(_,B).
academic(X) :- teaches(X,_).
module(M) :- teaches(_,M).
tutor(X) :- tutors(X,_).
module(M) :- tutors(_,M).
document(D) :- written_by(D,_).
human(X) :- written_by(_,X).
