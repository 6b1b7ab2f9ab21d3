# Writes its input backward. Slot 0 points to the next free slot.
$0 = 1
more:
  read &0 back
  $0 = $0 + 1
  to more
back:
  $0 = $0 - 1
  to end if $0 == 0
  write &0
  to back
end:
