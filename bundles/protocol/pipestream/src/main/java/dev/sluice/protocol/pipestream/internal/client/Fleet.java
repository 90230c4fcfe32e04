package dev.sluice.protocol.pipestream.internal.client;

import dev.sluice.api.stream.Async;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The workers of a job: those that it names, and those on its lists at the moment. */
public record Fleet(List<Peer> named, List<WorkerList> lists) {
  List<Peer> peers() {
    if (lists.isEmpty()) {
      return named;
    }
    var all = new ArrayList<>(named);
    lists.forEach(list -> all.addAll(list.peers()));
    return all;
  }

  CompletableFuture<Void> refresh() {
    return Async.all(lists.stream().map(WorkerList::refresh).toList());
  }

  /** Whether it is worth waiting for a worker when none is there. */
  boolean mayGrow() {
    return !lists.isEmpty();
  }

  Stream<String> emptyLists() {
    return lists.stream().filter(list -> list.peers().isEmpty()).map(WorkerList::whyEmpty);
  }
}
