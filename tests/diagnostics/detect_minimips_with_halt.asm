add r1, r0, 5
halt
