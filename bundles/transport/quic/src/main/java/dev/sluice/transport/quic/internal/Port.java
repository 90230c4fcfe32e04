package dev.sluice.transport.quic.internal;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One UDP socket and the links on it, which closes only after they have said goodbye. */
final class Port {
  private final Set<QuicLink> links = new HashSet<>();
  private final CompletableFuture<Void> free = new CompletableFuture<>();
  private volatile @Nullable Channel socket;
  private boolean closing;

  void attach(Channel channel) {
    socket = channel;
    // NIO gives a port back only when its selector next runs, which a timer waits for.
    channel
        .closeFuture()
        .addListener(
            closed ->
                channel
                    .eventLoop()
                    .schedule(() -> {}, 1, TimeUnit.MILLISECONDS)
                    .addListener(ranOrCancelled -> free.complete(null)));
  }

  /** Takes charge of a connection, from before its handshake. */
  void add(QuicLink link) {
    links.add(link);
    link.ended()
        .thenRun(
            () -> {
              links.remove(link);
              link.execute(this::closeIfEmpty);
            });
    if (closing) {
      link.execute(link::leave);
    }
  }

  /** May be called from any thread. Completes once the port is free. */
  CompletableFuture<Void> close() {
    Channel channel = requireNonNull(socket);
    try {
      channel
          .eventLoop()
          .execute(
              () -> {
                closing = true;
                List.copyOf(links).forEach(QuicLink::leave);
                closeIfEmpty();
              });
    } catch (RejectedExecutionException loopHasEnded) {
      free.complete(null);
    }
    return free.copy();
  }

  private void closeIfEmpty() {
    Channel channel = requireNonNull(socket);
    if (closing && links.isEmpty() && channel.isOpen()) {
      channel.close();
    }
  }
}
