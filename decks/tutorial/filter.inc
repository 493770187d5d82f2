* A Sallen-Key low-pass filter, and the tolerances of its parts.
vin in 0 dc 0 ac 1
r1 in a 10k
r2 a b 10k
c1 a out 22n
c2 b 0 22n
e1 out 0 b fb 1e5
r3 out fb 5.6k
r4 fb 0 10k

.tol r* 1%
.tol c* 5%
