# For the pass `vectorise`: sets slots 10 to 69, and then moves slots 11 to 70 down by one.
$0 = 10
set:
&0 = 7
$0 = $0 + 1
to set if $0 < 70
write $0
$40 = 9
$0 = 10
shift:
$1 = $0 + 1
&0 = &1
$0 = $0 + 1
to shift if $0 < 70
write $1
write $9
write $10
write $39
write $40
write $68
write $69
