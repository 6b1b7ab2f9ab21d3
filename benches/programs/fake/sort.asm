# Insertion-sort the 1000 slots from 24 on, 2000 times, and write a checksum.
# Slots 0 to 6: seed, round, checksum, next slot, its value, the gap, the slot before the gap.
$0 = 1
round:
  $3 = 24
fill:
  $0 = $0 * 6364136223846793005
  $0 = $0 + 1442695040888963407
  &3 = $0 / 4294967296
  $3 = $3 + 1
  to fill if $3 < 1024
  $3 = 25
insert:
  $4 = &3
  $5 = $3
shift:
  $6 = $5 - 1
  to place if $5 == 24 || &6 <= $4
  &5 = &6
  $5 = $6
  to shift
place:
  &5 = $4
  $3 = $3 + 1
  to insert if $3 < 1024
  $2 = $2 + $524
  $1 = $1 + 1
  to round if $1 < 2000
write $2
