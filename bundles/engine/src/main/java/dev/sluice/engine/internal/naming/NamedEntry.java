package dev.sluice.engine.internal.naming;

import dev.sluice.api.stream.Origin;
import java.util.HashSet;
import java.util.Set;

/** A stream or a document that has been given a name in a sink. Its {@link NameTable} guards it. */
final class NamedEntry {
  /** The name that it came with. */
  final String wanted;

  final String origin;

  /** The transfer that it came in. */
  NameOwner transfer;

  /** The places of a document that have been given out. A stream has the one place of a whole. */
  final Set<Origin.Place> places = new HashSet<>(2);

  String name;
  volatile boolean committed;

  /** The last number that another entry has added to this one's name. */
  int lastNumber = 1;

  NamedEntry(String wanted, String origin, NameOwner transfer, String name) {
    this.wanted = wanted;
    this.origin = origin;
    this.transfer = transfer;
    this.name = name;
  }

  String qualified() {
    return OriginNames.qualified(wanted, origin);
  }
}
