# For the pass `separate_cells`: counts each number that is read in the slot that it names. One of them names the total's slot.
$1 = 0
next: read $0
&0 = &0 + 1
$1 = $1 + $0
to next if $0 != 99
write $1
write $20
