fib(0,0,1).
fib(N,B,C) :- fib(M,A,B), M < 100, N is M+1, C is A+B.
hundredth(F) :- fib(100,F,_).
P::ratio :- fib(100,A,B), integer(A), A < B, P is A/B.
same :- X is 2**70, X == 1180591620717411303424, X == 0x400000000000000000, Y is X-X+1, Y == 1.
query(hundredth(_)). query(ratio). query(same).
% expect: hundredth(354224848179261915075) 1
% expect: ratio 0.6180339887498949
% expect: same 1
