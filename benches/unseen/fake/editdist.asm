# Prints the edit distance from a sequence read from the input to each of many random ones of the same length.
# The first sequence is at slots 101 up, the second at 326 up, and one row of the table at 600 up.
read $0                 # length, at most 220
$1 = 1
input:
  $2 = $1 + 100
  read &2
  $1 = $1 + 1
  to input if $1 <= $0
read $10                # how many to compare
$11 = 1                 # seed

trial:
  $1 = 1
make:
  $11 = $11 * 48271
  $3 = $11 / 2147483647
  $3 = $3 * 2147483647
  $11 = $11 - $3
  $2 = $1 + 325
  &2 = $11 / 536870912  # 0 to 3
  $1 = $1 + 1
  to make if $1 <= $0

  $4 = 0
top:
  $2 = $4 + 600
  &2 = $4
  $4 = $4 + 1
  to top if $4 <= $0

  $1 = 1                # i
row:
  $5 = $600             # the cell up and to the left
  $600 = $1
  $4 = 1                # j
cell:
  $2 = $1 + 100
  $3 = $4 + 325
  $6 = $5               # keep or replace
  to same if &2 == &3
  $6 = $6 + 1
same:
  $7 = $4 + 600
  $8 = &7 + 1           # delete
  to nodelete if $8 >= $6
  $6 = $8
nodelete:
  $9 = $7 - 1
  $8 = &9 + 1           # insert
  to noinsert if $8 >= $6
  $6 = $8
noinsert:
  $5 = &7
  &7 = $6
  $4 = $4 + 1
  to cell if $4 <= $0
  $1 = $1 + 1
  to row if $1 <= $0

  write $6
  $10 = $10 - 1
  to trial if $10 > 0
