bee(1). bee(2). 0.5::wasp(3).
0.1::sting :- bee(B) ; wasp(W).
query(sting).
% expect: sting 0.2305
