:- op(700, xfx, likes).
%  ^ unsupported: the directive op/3
