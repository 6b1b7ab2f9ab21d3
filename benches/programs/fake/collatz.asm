# Total Collatz steps of every start below 1,000,000. Slots 0 to 2: start, value, steps.
$0 = 1
start:
  $1 = $0
step:
  to next if $1 == 1
  $2 = $2 + 1
  $3 = $1 / 2
  $4 = $3 * 2
  to even if $4 == $1
  $1 = $1 * 3
  $1 = $1 + 1
  to step
even:
  $1 = $3
  to step
next:
  $0 = $0 + 1
  to start if $0 < 1000000
write $2
