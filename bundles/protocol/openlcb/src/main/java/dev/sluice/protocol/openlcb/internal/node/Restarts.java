package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.Progress;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import dev.sluice.protocol.openlcb.internal.wire.Mti;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The commands after which one node may restart, and come back under another alias. */
record Restarts(Node node, NodeId id) {
  private static final Duration REBOOT = Duration.ofSeconds(60);

  /** Initialization Complete can be lost, so after this long the node is asked. */
  private static final Duration ANNOUNCEMENT = Duration.ofSeconds(5);

  /** A bootloader may announce itself before it starts the firmware. */
  private static final Duration SETTLING = Duration.ofSeconds(5);

  private static final Duration POLL = Duration.ofSeconds(1);
  private static final String AGAIN =
      "run \"firmware\" again, with the maker's whole file for this model";
  private static final Logger LOG = System.getLogger(Restarts.class.getName());

  /** Has the node take up what was written (Memory Configuration 4.23). */
  CompletableFuture<Void> updateComplete(int peer) {
    CompletableFuture<Message> restarted = announcement();
    return Silence.retrying(() -> command(peer, restarted, Access.UPDATE_COMPLETE))
        .whenComplete((unused, failure) -> restarted.cancel(false))
        .exceptionallyCompose(
            failure -> {
              if (!Refusal.isPermanent(failure)) {
                throw StreamException.in(
                    "written, but perhaps not in effect until a reboot", failure);
              }
              LOG.log(
                  Level.WARNING,
                  "the node does not know Update Complete; reboot it for the change to take effect");
              return completedFuture(null);
            });
  }

  CompletableFuture<Void> reboot(int peer) {
    CompletableFuture<Message> restarted = announcement();
    return Silence.retrying(() -> command(peer, restarted, Access.REBOOT))
        .thenCompose(unused -> node.clock.within(REBOOT, "the node did not restart", restarted))
        .whenComplete((unused, failure) -> restarted.cancel(false))
        .thenRun(() -> {});
  }

  CompletableFuture<Void> firmware(int peer, byte[] image, Progress progress) {
    return switchTo(true, peer, "the node did not enter its upgrade state")
        .thenCompose(
            loader ->
                new RemoteMemory(node, loader.alias())
                    .write(
                        (loader.protocols() & Protocols.STREAM) != 0,
                        Access.FIRMWARE,
                        0,
                        image,
                        progress)
                    .exceptionallyCompose(
                        failure ->
                            failedFuture(
                                StreamException.in(
                                    "the node is left in its upgrade state, so " + AGAIN, failure)))
                    .thenCompose(
                        unused ->
                            switchTo(
                                false,
                                loader.alias(),
                                "the firmware does not run: the node is still in its upgrade state; "
                                    + AGAIN)))
        .thenRun(() -> {});
  }

  private record State(int alias, int protocols) {
    boolean isUpgrading() {
      return (protocols & Protocols.UPGRADING) != 0;
    }
  }

  /** Many bootloaders check an image only at boot, so nothing but the state after that counts. */
  private CompletableFuture<State> switchTo(boolean upgrading, int peer, String otherwise) {
    CompletableFuture<Message> restarted = announcement();
    var result = new CompletableFuture<State>();
    int command = upgrading ? Access.FREEZE : Access.UNFREEZE;
    Silence.retrying(
            () ->
                result.isDone()
                    ? completedFuture(null)
                    : command(peer, restarted, command, Access.FIRMWARE))
        .whenComplete(
            (unused, failure) -> {
              if (failure != null && Refusal.codeOf(failure) != 0) {
                result.completeExceptionally(StreamException.in(otherwise, failure));
              }
            });
    CompletableFuture<Void> over =
        restarted
            .thenCompose(unused -> node.clock.pause(SETTLING))
            .acceptEither(node.clock.pause(REBOOT), unused -> {});
    Supplier<CompletableFuture<Boolean>> ask =
        () ->
            state(restarted)
                .handle(
                    (state, silence) -> {
                      if (silence == null && state.isUpgrading() == upgrading) {
                        result.complete(state);
                      } else if (over.isDone()) {
                        result.completeExceptionally(
                            silence == null
                                ? new StreamException(otherwise)
                                : StreamException.in(
                                    "the node did not come back from its restart", silence));
                      }
                      return node.clock.pause(POLL);
                    })
                .thenCompose(pause -> pause.thenApply(unused -> !result.isDone()));
    restarted.runAfterEither(node.clock.pause(ANNOUNCEMENT), () -> Async.repeat(ask));
    return result.whenComplete((state, failure) -> restarted.cancel(false));
  }

  private CompletableFuture<State> state(CompletableFuture<Message> restarted) {
    Optional<Integer> announced =
        restarted.isDone() ? node.directory.aliasOf(id) : Optional.empty();
    return announced
        .map(CompletableFuture::completedFuture)
        .orElseGet(() -> node.directory.find(id))
        .thenCompose(
            alias ->
                Silence.retrying(() -> node.protocols(alias))
                    .thenApply(protocols -> new State(alias, protocols)));
  }

  /** A restart in place of the acknowledgement counts as one. */
  private CompletableFuture<Void> command(
      int peer, CompletableFuture<Message> restarted, int... words) {
    return node.datagrams
        .send(peer, Bytes.of(Access.PROTOCOL), Bytes.of(words))
        .thenRun(() -> {})
        .exceptionallyCompose(
            failure ->
                Refusal.codeOf(failure) != 0 || StreamException.unwrap(failure) instanceof Silence
                    ? failedFuture(failure)
                    : node.clock
                        .within(REBOOT, "the node did not come back", restarted.copy())
                        .thenRun(() -> {}));
  }

  private CompletableFuture<Message> announcement() {
    return node.replies.expect(
        Replies.ANYONE,
        message -> message.mti() == Mti.INITIALIZED && message.number(0, 6) == id.value());
  }
}
