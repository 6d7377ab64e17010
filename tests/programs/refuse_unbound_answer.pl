likes(ann,_Anything).
query(likes(_,_)).
% unsupported: _Anything
