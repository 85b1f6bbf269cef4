# Checks a groupsearch certificate in plain GAP. It needs no package and no other file.
#
#   gap> Read("gap/check_certificate.g");
#   gap> CheckCertificateFile("certificates/psca-7-4-2.json");
#   true
#
# The file counts symbols from 0; everything below counts from 1.

# JSON objects become records. Escapes stay as they are, since no field that is checked has one.
ParseCertificateJson := function(text)
  local at, next, value;
  at := 1;
  next := function()
    while text[at] in " \t\r\n,:" do at := at + 1; od;
    return text[at];
  end;
  value := function()
    local opening, start, items, fields, i;
    opening := next(); start := at; at := at + 1;
    if opening in "[{" then
      items := [];
      while not next() in "]}" do Add(items, value()); od;
      at := at + 1;
      if opening = '[' then return items; fi;
      fields := rec();
      for i in [1, 3 .. Length(items) - 1] do fields.(items[i]) := items[i + 1]; od;
      return fields;
    elif opening = '"' then
      while text[at] <> '"' do at := at + 1 + Number([text[at]], c -> c = '\\'); od;
      at := at + 1;
      return text{[start + 1 .. at - 2]};
    fi;
    while not text[at] in " \t\r\n,]}" do at := at + 1; od;
    return Int(text{[start .. at - 1]});  # fail for null
  end;
  at := Position(text, '{');
  return value();
end;

CertificatePermutation := text -> Product(SplitString(text, "", "()"),
  cycle -> CycleFromList(List(SplitString(cycle, "", ", "), Int) + 1), ());

# Do the rows h^g, for h in `orders` and g in G, cover each t-tuple `lambda` times?
#
# They cover a tuple |its stabiliser| times for each subsequence of an order that lies in its
# orbit. The recursion picks one tuple from each orbit, a point at a time. H fixes the points picked
# so far. For each subsequence that G maps onto them, `tails` holds the image of the rest of its order.
CoversEvenly := function(G, orders, v, t, lambda)
  local descend;
  descend := function(H, tails, unused, left)
    if left = 0 then return Length(tails) * Size(H) = lambda; fi;
    return ForAll(Orbits(H, unused), function(orbit)
      local point, shorter, x, carry, tail, place;
      point := orbit[1]; shorter := [];
      for x in orbit do
        carry := RepresentativeAction(H, x, point);
        for tail in tails do
          place := Position(tail, x);
          if place <> fail and Length(tail) - place >= left - 1 then
            Add(shorter, OnTuples(tail{[place + 1 .. Length(tail)]}, carry));
          fi;
        od;
      od;
      return descend(Stabilizer(H, point), shorter, Difference(unused, [point]), left - 1);
    end);
  end;
  return t in [2 .. v] and lambda > 0 and IsSubset([1 .. v], MovedPoints(G))
    and ForAll(orders, h -> SortedList(h) = [1 .. v]) and descend(G, orders, [1 .. v], t);
end;

CertificateGroup := c -> Group(List(c.generators, CertificatePermutation), ());

# Every row of the array. Nothing here needs to be trusted, as the rows are then counted.
CertificateRows := function(c)
  local inner, field, q, lines, classes;
  if c.kind = "rows" then return c.rows + 1; fi;
  if c.kind = "cosets" then
    return ListX(Elements(CertificateGroup(c)), c.orders + 1, {g, h} -> OnTuples(h, g));
  fi;
  if c.construction = "reverse_pair" then return [[1 .. c.v], Reversed([1 .. c.v])]; fi;
  if c.construction = "symmetric" then return PermutationsList([1 .. c.v]); fi;
  if c.construction = "levenshtein" then
    return Filtered(PermutationsList([1 .. c.v]),
      row -> Sum(Filtered([1 .. c.v - 1], i -> row[i] > row[i + 1])) mod c.v = 0);
  fi;
  inner := CertificateRows(c.inputs[1]);
  if c.construction <> "affine" then return List(inner, row -> Filtered(row, x -> x <= c.v)); fi;
  q := c.inputs[1].v; field := Elements(GF(q));
  lines := slope -> List(field, b -> List([1 .. q],
    i -> q * (i - 1) + Position(field, slope * field[i] + b)));
  classes := Concatenation([List([1 .. q], i -> q * (i - 1) + [1 .. q])], List(field, lines));
  return ListX(classes, inner, [IdFunc, Reversed],
    {class, row, turn} -> Concatenation(List(class{row}, line -> line{turn(row)})));
end;

CheckCertificate := function(c)
  local source;
  if c.format <> "groupsearch-certificate" or c.version <> 1 then return false; fi;
  if c.kind = "cosets" then
    return CoversEvenly(CertificateGroup(c), c.orders + 1, c.v, c.t, c.lambda);
  fi;
  if c.kind = "construction" and c.construction in ["delete_symbols", "lower_strength"] then
    # The same rows have every lower strength, and keep it when symbols are deleted.
    source := c.inputs[1];
    return c.v <= source.v and c.t in [2 .. Minimum(c.v, source.t)]
      and c.lambda * Factorial(c.t) = source.lambda * Factorial(source.t)
      and CheckCertificate(source);
  fi;
  return CoversEvenly(Group(()), CertificateRows(c), c.v, c.t, c.lambda);
end;

CheckCertificateFile := function(path)
  local stream, text;
  stream := InputTextFile(path);
  if stream = fail then Error("cannot read ", path); fi;
  text := ReadAll(stream);
  CloseStream(stream);
  return CheckCertificate(ParseCertificateJson(text));
end;
