# Each slot becomes the difference of the next, which is loaded first, and itself.
$20 = 1
$21 = 2
$22 = 4
$23 = 8
$0 = 21
again:
$1 = $0 - 1
&1 = &0 - &1
$0 = $0 + 1
to again if $0 < 99
# Slot 1 is read after a join. That keeps it in a register, and so its store out of the loop's way.
to done if $20 == 1
write 0
done:
write $1
write $20
write $21
write $22
write $23
