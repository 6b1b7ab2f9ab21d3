# The numbers below 500 that are the sum of their divisors. Slots 0 to 2: number, divisor, sum.
$0 = 2
number:
  $1 = 1
  $2 = 0
divisor:
  $3 = $0 / $1
  $3 = $3 * $1
  to next if $3 != $0
  $2 = $2 + $1
next:
  $1 = $1 + 1
  to divisor if $1 < $0
  to imperfect if $2 != $0
  write $0
imperfect:
  $0 = $0 + 1
  to number if $0 < 500
