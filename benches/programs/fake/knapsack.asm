# Pack a knapsack of 900 from 100 pseudo-random items, 3,000 times, and write the total of the best values.
# The best value for a weight is in slot 100 + weight. Slots 0 to 8: seed, round, total, item, weight, value, two pointers, a temporary.
$0 = 1
round:
  $6 = 100
clear:
  &6 = 0
  $6 = $6 + 1
  to clear if $6 <= 1000
  $3 = 0
item:
  $0 = $0 * 75
  $8 = $0 / 65537
  $8 = $8 * 65537
  $0 = $0 - $8
  $4 = $0 / 1024
  $4 = $4 + 1
  $8 = $0 / 100
  $8 = $8 * 100
  $5 = $0 - $8
  $6 = 1000
pack:
  $7 = $6 - $4
  to packed if $7 < 100
  $8 = &7 + $5
  to keep if $8 <= &6
  &6 = $8
keep:
  $6 = $6 - 1
  to pack
packed:
  $3 = $3 + 1
  to item if $3 < 100
  $2 = $2 + $1000
  $1 = $1 + 1
  to round if $1 < 3000
write $2
