# gfsc: --lang fake
x = 5
$0 += 1
$0 = $1 % 2
$0 = input()
$0 = 1;
$0 = 1 // the count
*$3 = 1
mov $0 5
if $0 < 5 goto end
while $0 < 5:
to end if $0 < 5 and $1 > 2
to end:
print "done"
halt
end:
$0 = 1 // count
write x
