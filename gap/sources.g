# Sources of subgroups of S_v. Each source X has numbered entries and two functions:
#
#   GS_XOrders(v)                 the order of each entry, found without building it
#   GS_XGroups(v, number, sizes)  the entry's groups whose orbit sizes all lie in `sizes`
#
# Only an entry of the source Small can hold more than one group.

GS_IfOrbitsFit := function(group, v, sizes)
  local generators;
  generators := GeneratorsOfGroup(group);
  if ForAll(OrbitsPerms(generators, [1 .. v]), orbit -> Length(orbit) in sizes) then
    return [GS_Images(generators, v)];
  fi;
  return [];
end;

# Marks: every class of subgroups, for 4 <= v <= 13. Needs tomlib.
GS_Table := MemoizePosIntFunction(v -> TableOfMarks(Concatenation("S", String(v))));
GS_MarksOrders := v -> OrdersTom(GS_Table(v));
GS_MarksGroups := function(v, number, sizes)
  return GS_IfOrbitsFit(RepresentativeTom(GS_Table(v), number), v, sizes);
end;

# Lattice: every class of subgroups, computed afresh. Slow past v = 8.
GS_Classes := MemoizePosIntFunction(v -> ConjugacyClassesSubgroups(SymmetricGroup(v)));
GS_LatticeOrders := v -> List(GS_Classes(v), class -> Size(Representative(class)));
GS_LatticeGroups := function(v, number, sizes)
  return GS_IfOrbitsFit(Representative(GS_Classes(v)[number]), v, sizes);
end;

# Small: every class of subgroups of order at most 42, an entry per abstract group. Needs smallgrp.
GS_SmallIds := MemoizePosIntFunction(v -> Concatenation(List(
  Filtered([1 .. 42], order -> Factorial(v) mod order = 0),
  order -> List([1 .. NrSmallGroups(order)], i -> [order, i]))));
GS_SmallOrders := v -> List(GS_SmallIds(v), id -> id[1]);
GS_SmallGroups := function(v, number, sizes)
  if number = 1 then
    return GS_IfOrbitsFit(Group(()), v, sizes);
  fi;
  return GS_FaithfulActions(SmallGroup(GS_SmallIds(v)[number]), v, sizes);
end;

# A library of groups, given by its function of degree and number. The libraries start at degree 2.
GS_LibraryGroups := library -> function(v, number, sizes)
  if v = 1 then
    return GS_IfOrbitsFit(Group(()), v, sizes);
  fi;
  return GS_IfOrbitsFit(library(v, number), v, sizes);
end;

# Transitive: needs transgrp. The orders are fail for a degree that is not installed.
GS_TransitiveGroups := GS_LibraryGroups({v, number} -> TransitiveGroup(v, number));
GS_TransitiveOrders := function(v)
  local index;
  if v = 1 then
    return [1];
  elif not TransitiveGroupsAvailable(v) then
    return fail;
  fi;
  # The package's own index of orders saves reading every group of a large degree.
  if IsBoundGlobal("TRANSSIZES") then
    index := ValueGlobal("TRANSSIZES");
    if IsBound(index[v]) and Length(index[v]) = NrTransitiveGroups(v) then
      return index[v];
    fi;
  fi;
  return List([1 .. NrTransitiveGroups(v)], number -> Size(TransitiveGroup(v, number)));
end;

# Primitive: needs primgrp.
GS_PrimitiveGroups := GS_LibraryGroups({v, number} -> PrimitiveGroup(v, number));
GS_PrimitiveOrders := function(v)
  if v = 1 then
    return [1];
  fi;
  return List([1 .. NrPrimitiveGroups(v)], number -> Size(PrimitiveGroup(v, number)));
end;
