package dev.sluice.protocol.pipestream.internal.client;

import dev.sluice.api.stream.Async;
import java.util.AbstractList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The workers of a job: those that it names, and those on its lists at the moment. */
public record Fleet(List<Peer> named, List<WorkerList> lists) {
  /** A view, since a fleet may be large and is asked for each part. */
  List<Peer> peers() {
    if (lists.isEmpty()) {
      return named;
    }
    List<List<Peer>> groups =
        Stream.concat(Stream.of(named), lists.stream().map(WorkerList::peers)).toList();
    int size = groups.stream().mapToInt(List::size).sum();
    return new AbstractList<>() {
      @Override
      public Peer get(int index) {
        int rest = index;
        for (List<Peer> group : groups) {
          if (rest < group.size()) {
            return group.get(rest);
          }
          rest -= group.size();
        }
        throw new IndexOutOfBoundsException(index);
      }

      @Override
      public int size() {
        return size;
      }
    };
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
