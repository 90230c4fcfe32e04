package dev.sluice.engine.internal.naming;

import dev.sluice.api.stream.Origin;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Stands for one transfer among the names of a sink, also across the runs of a resumed job. */
public final class NameOwner {
  /** The places of each document that it has written, until the transfer is over. */
  final Map<String, Set<Origin.Place>> documents = new ConcurrentHashMap<>();

  private volatile Consumer<CommittedName> listener = committed -> {};
  private volatile boolean gone;

  /** Tells of each stream that is committed from now on. */
  public void reportTo(Consumer<CommittedName> next) {
    listener = next;
  }

  /** Gives its names up to a transfer that does the same work afresh. */
  public void leave() {
    gone = true;
  }

  boolean isGone() {
    return gone;
  }

  void committed(CommittedName committed) {
    listener.accept(committed);
  }

  void noteDocument(String name, Origin.Place place) {
    documents.computeIfAbsent(name, unused -> ConcurrentHashMap.newKeySet()).add(place);
  }
}
