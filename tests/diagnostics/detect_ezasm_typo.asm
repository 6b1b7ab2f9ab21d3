mvoe $t0 1
