query(true). query(1 > 2). query(between(1,2,_)). query(_ is 1+1).
% refused by: --magic off
% expect: true 1
% expect: 1>2 0
% expect: between(1,2,1) 1
% expect: between(1,2,2) 1
% expect: 2 is 1+1 1
