% Who teaches in the faculty of science? The prefix ex is that of campus.ttl.

science_teacher(Person) :- ex:'Teacher'(Person), ex:memberOf(Person, ex:science).

query(science_teacher(_)).
