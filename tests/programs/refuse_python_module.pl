:- use_module('helpers.py').
%             ^ unsupported: Python modules
