:- use_module(library(scope)).
%                     ^ unsupported: library(scope)
