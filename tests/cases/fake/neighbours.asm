# Each slot becomes the sum of itself and the next, which is loaded first.
$20 = 1
$21 = 2
$22 = 4
$0 = 21
again:
$1 = $0 - 1
&1 = &0 + &1
$0 = $0 + 1
to again if $0 < 99
write $20
write $21
