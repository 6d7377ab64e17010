:- use_module('consulted/coins').
lucky.
%< unsupported: also defined by the module
