package dev.sluice.protocol.pipestream.internal.client;

import dev.sluice.api.stream.Async;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The workers of a job: those that it names, and those on its rolls at the moment. */
public record Fleet(List<Peer> named, List<Roll> rolls) {
  List<Peer> peers() {
    if (rolls.isEmpty()) {
      return named;
    }
    var all = new ArrayList<>(named);
    rolls.forEach(roll -> all.addAll(roll.peers()));
    return all;
  }

  CompletableFuture<Void> refresh() {
    return Async.all(rolls.stream().map(Roll::refresh).toList());
  }

  /** Whether it is worth waiting for a worker when none is there. */
  boolean mayGrow() {
    return !rolls.isEmpty();
  }

  Stream<String> emptyRolls() {
    return rolls.stream().filter(roll -> roll.peers().isEmpty()).map(Roll::whyEmpty);
  }
}
