# The subgroups of S_v that are isomorphic to one abstract group G, up to conjugacy.
#
# An action of G is a sum of coset actions, that is, a multiset of classes of subgroups. Two
# faithful actions have conjugate images exactly when an automorphism of G carries one multiset to
# the other, so no conjugacy test in S_v is needed.

# The permutations that Aut(G) induces on `classes`, a list of classes of subgroups that it keeps.
GS_ClassSymmetry := function(G, classes)
  local members;
  members := List(classes, class -> Set(AsList(class), AsSSortedList));
  return Group(List(GeneratorsOfGroup(AutomorphismGroup(G)), automorphism ->
    PermList(List(members, function(subgroups)
      local image;
      image := Set(subgroups[1], g -> ImagesRepresentative(automorphism, g));
      return PositionProperty(members, others -> image in others);
    end))), ());
end;

# One of the `sets` from each orbit of `symmetry`; `invariant` is constant on orbits.
GS_DistinctSets := function(symmetry, sets, invariant)
  local kept, elements, marks, set, mark;
  kept := [];
  sets := Set(sets);
  if Size(symmetry) <= 2000 then  # listing so short an orbit beats a backtrack search
    elements := AsList(symmetry);
    while not IsEmpty(sets) do
      set := sets[1];
      Add(kept, set);
      SubtractSet(sets, List(elements, g -> OnSets(set, g)));
    od;
    return kept;
  fi;
  marks := [];
  for set in sets do
    mark := invariant(set);
    if ForAll(Positions(marks, mark),
              i -> RepresentativeAction(symmetry, kept[i], set, OnSets) = fail) then
      Add(kept, set);
      Add(marks, mark);
    fi;
  od;
  return kept;
end;

# The lists of positive multiplicities with which orbits of these `degrees` fill v points.
GS_Multiplicities := fail;  # bound first, as it calls itself
GS_Multiplicities := function(degrees, v)
  local rest;
  if IsEmpty(degrees) then
    return Filtered([[]], empty -> v = 0);
  fi;
  rest := degrees{[2 .. Length(degrees)]};
  return Concatenation(List([1 .. QuoInt(v - Sum(rest), degrees[1])], count ->
    List(GS_Multiplicities(rest, v - count * degrees[1]), tail -> Concatenation([count], tail))));
end;

# Generators of the sum that takes each of the `actions` (lists of generators) `counts` times.
GS_SumOfActions := function(actions, counts)
  local sum, i, copy;
  sum := List(actions[1], images -> []);
  for i in [1 .. Length(actions)] do
    for copy in [1 .. counts[i]] do
      sum := ListN(sum, actions[i], {done, images} -> Concatenation(done, images + Length(done)));
    od;
  od;
  return sum;
end;

# A generating set for each class of subgroups of S_v isomorphic to G with orbit sizes in `sizes`.
GS_FaithfulActions := function(G, v, sizes)
  local classes, degrees, elements, generators, actions, kernels, kernelSize, invariant, symmetry,
        canComplete, found, supports, larger, support, stabiliser, counts, orbit;
  classes := Filtered(ConjugacyClassesSubgroups(G), c -> Index(G, Representative(c)) in sizes);
  if IsEmpty(classes) then
    return [];
  fi;
  degrees := List(classes, class -> Index(G, Representative(class)));
  elements := AsSSortedList(G);
  kernels := List(classes, c -> BlistList(elements, AsSSortedList(Core(G, Representative(c)))));
  kernelSize := support -> SizeBlist(IntersectionBlist(kernels{support}));
  if kernelSize([1 .. Length(classes)]) > 1 then
    return [];
  fi;
  generators := SmallGeneratingSet(G);
  actions := List([1 .. Length(classes)], function(i)
    local cosets;
    cosets := RightCosets(G, Representative(classes[i]));
    return List(generators, g -> OnTuples([1 .. degrees[i]], Permutation(g, cosets, OnRight)) - 1);
  end);
  invariant := support -> Collected(List(Difference(Combinations(support), [[]]),
    part -> [SortedList(degrees{part}), kernelSize(part)]));
  # What acts trivially so far must act faithfully on the points that remain.
  canComplete := support -> Sum(degrees{support}) <= v
    and Factorial(v - Sum(degrees{support})) mod kernelSize(support) = 0;
  symmetry := GS_ClassSymmetry(G, classes);

  # A support is the set of classes that occur. Supports grow by one class at a time.
  found := [];
  supports := [[]];
  while not IsEmpty(supports) do
    larger := [];
    for support in supports do
      stabiliser := Stabilizer(symmetry, support, OnSets);
      if not IsEmpty(support) and kernelSize(support) = 1 then
        counts := GS_Multiplicities(degrees{support}, v);
        for orbit in OrbitsDomain(Action(stabiliser, support), counts, Permuted) do
          Add(found, GS_SumOfActions(actions{support}, Minimum(orbit)));
        od;
      fi;
      for orbit in OrbitsPerms(GeneratorsOfGroup(stabiliser), [1 .. Length(classes)]) do
        if not orbit[1] in support and canComplete(Concatenation(support, [orbit[1]])) then
          Add(larger, Union(support, [orbit[1]]));
        fi;
      od;
    od;
    supports := GS_DistinctSets(symmetry, larger, invariant);
  od;
  return found;
end;
