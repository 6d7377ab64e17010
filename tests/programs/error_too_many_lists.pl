0.5::up(I) :- between(1, 40, I).
all_up(L) :- findall(I, up(I), L).
%            ^ limit: findall/3 has too many
query(all_up(_)).
% refused by: tcp
% refused by: --magic off
