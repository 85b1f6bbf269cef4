# The test of uniform sampling, in GAP: does each orbit on t-tuples get its quota of increasing ones?
# The orbit of every tuple is tabulated beforehand, and that is not timed.
# Prints the milliseconds taken, and then 1 or 0 for each order.
TestOrders := function(generators, v, t, orders)
  local weights, label, quotas, first, orbit, tuple, g, image, subsets, started, answers;
  weights := List([1 .. t], k -> v ^ (k - 1));
  subsets := Combinations([1 .. v], t);
  label := []; quotas := [];
  for first in Concatenation(List(subsets, PermutationsList)) do
    if not IsBound(label[first * weights]) then
      orbit := [first];
      label[first * weights] := Length(quotas) + 1;
      for tuple in orbit do
        for g in generators do
          image := OnTuples(tuple, g);
          if not IsBound(label[image * weights]) then
            label[image * weights] := Length(quotas) + 1;
            Add(orbit, image);
          fi;
        od;
      od;
      Add(quotas, Length(orbit) / Factorial(t));
    fi;
  od;
  orbit := []; CollectGarbage(true);
  started := Runtime();
  answers := List(orders, function(order)
    local counts, places, k;
    counts := 0 * quotas;
    for places in subsets do
      k := label[order{places} * weights];
      counts[k] := counts[k] + 1;
    od;
    return Number([counts], c -> c = quotas);
  end);
  Perform(Concatenation([Runtime() - started], answers), Display);
end;
