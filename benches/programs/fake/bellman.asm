# Reads a directed graph, and then for each start in the input prints the sum of the shortest distances, by Bellman-Ford.
# Distances are from slot 20, and edges (from, to, weight) from slot 120.
read $0                 # nodes
read $1                 # edges
$2 = $1 * 3
$2 = $2 + 120           # the end of the edges
$3 = 120
input:
  read &3
  $3 = $3 + 1
  to input if $3 < $2
$1 = $0 + 20            # the end of the distances

query:
  read $4 end
  $3 = 20
clear:
  &3 = 1000000000
  $3 = $3 + 1
  to clear if $3 < $1
  $4 = $4 + 20
  &4 = 0

  $5 = 1                # passes
pass:
  to total if $5 >= $0
  $3 = 120
edge:
  $6 = &3 + 20
  $3 = $3 + 1
  $7 = &3 + 20
  $3 = $3 + 1
  $8 = &6 + &3
  $3 = $3 + 1
  to longer if $8 >= &7
  &7 = $8
longer:
  to edge if $3 < $2
  $5 = $5 + 1
  to pass

total:
  $9 = 0
  $3 = 20
sum:
  to unreached if &3 == 1000000000
  $9 = $9 + &3
unreached:
  $3 = $3 + 1
  to sum if $3 < $1
  write $9
  to query
end:
