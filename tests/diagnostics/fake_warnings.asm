top:
$0 = $0 / 0
top:
to top if $0 < 1 || $0 > 5 && $1 == 0
