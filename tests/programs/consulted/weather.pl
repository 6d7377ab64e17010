0.4::rain.
wet :- rain.
