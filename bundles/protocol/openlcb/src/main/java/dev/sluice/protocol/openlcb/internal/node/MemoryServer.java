package dev.sluice.protocol.openlcb.internal.node;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.openlcb.MemorySpace;
import dev.sluice.protocol.openlcb.internal.wire.Bytes;
import dev.sluice.protocol.openlcb.internal.wire.Message;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;

/** Serves our spaces by Memory Configuration. A stream is stored only once it has completed. */
final class MemoryServer {
  /** Some loaders send no Initiate before they have our reply, and others want it last. */
  private static final Duration EARLY_REPLY = Duration.ofMillis(500);

  private static final int MOST_UNACKNOWLEDGED = 16;
  private static final int MOST_STORING = 256;
  private static final Logger LOG = System.getLogger(MemoryServer.class.getName());

  private final Node node;
  private final Executor storage;
  private final Map<Integer, MemorySpace> spaces;
  private final Upgrade upgrade = new Upgrade();
  private int storing;
  private long lockHolder;

  MemoryServer(Node node, Executor storage) {
    this.node = node;
    this.storage = storage;
    this.spaces = node.settings.spaces();
  }

  int protocols() {
    return Protocols.DATAGRAM
        | Protocols.STREAM
        | Protocols.MEMORY
        | Protocols.SNIP
        | (spaces.containsKey(Access.CDI) ? Protocols.CDI : 0)
        | (!spaces.containsKey(Access.FIRMWARE)
            ? 0
            : upgrade.active ? Protocols.UPGRADING : Protocols.FIRMWARE);
  }

  void accept(Message datagram) {
    try {
      require(
          datagram.u8(0) == Access.PROTOCOL && datagram.data().length > 1,
          Refusal.UNKNOWN_DATAGRAM);
      command(datagram.source(), datagram);
    } catch (Refusal refusal) {
      node.datagrams.reject(datagram.source(), refusal.code);
    }
  }

  private void command(int peer, Message datagram) {
    int command = datagram.u8(1);
    switch (command) {
      case Access.OPTIONS -> {
        promiseReply(peer);
        int lowest = spaces.keySet().stream().reduce(0xFF, Math::min);
        // Unaligned reads and writes, of any length and by stream.
        node.datagrams.send(
            peer, Bytes.of(Access.PROTOCOL, Access.OPTIONS_REPLY, 0x60, 0, 0xE3, 0xFF, lowest));
      }
      case Access.SPACE_INFO -> describe(peer, datagram.u8(2));
      case Access.FREEZE, Access.UNFREEZE -> freeze(peer, datagram.u8(2), command == Access.FREEZE);
      case Access.LOCK -> lock(peer, datagram);
      case Access.REBOOT -> restart(peer);
      case Access.UPDATE_COMPLETE,
          Access.OPTIONS_REPLY,
          Access.SPACE_ABSENT,
          Access.SPACE_PRESENT,
          Access.LOCK_REPLY ->
          node.datagrams.acknowledge(peer, 0);
      default -> {
        require(command < Access.OPTIONS, Refusal.UNKNOWN_COMMAND);
        if ((command & Access.REPLY) != 0) {
          node.datagrams.acknowledge(peer, 0);
        } else {
          access(peer, Access.parse(datagram), datagram);
        }
      }
    }
  }

  /** Takes a request, unless its sender leaves our replies lying or the storage is behind. */
  private void promiseReply(int peer) {
    require(
        node.datagrams.waitingFor(peer) < MOST_UNACKNOWLEDGED && storing < MOST_STORING,
        Refusal.BUSY);
    node.datagrams.acknowledge(peer, Datagrams.REPLY_PENDING);
  }

  private void access(int peer, Access access, Message datagram) {
    require((access.command() & 0x0C) == 0, Refusal.UNKNOWN_COMMAND);
    byte[] rest = Bytes.slice(datagram.data(), access.length(), Access.BLOCK + 1);
    require(
        rest.length >= (access.command() == Access.READ_STREAM ? 6 : 1)
            && rest.length <= Access.BLOCK,
        Refusal.INVALID);
    MemorySpace space = space(access.space());
    if ((access.command() & Access.READ) == 0) {
      require(
          space.writable() && (access.space() != Access.FIRMWARE || upgrade.active),
          Refusal.READ_ONLY);
    }
    promiseReply(peer);
    Async.attempt(
            () ->
                switch (access.command()) {
                  case Access.READ ->
                      load(space, access, Math.min(rest[0] & 0x7F, Access.BLOCK))
                          .thenAccept(data -> reply(peer, access, data));
                  case Access.WRITE ->
                      store(space, access, completedFuture(rest))
                          .thenRun(() -> reply(peer, access, Bytes.of()));
                  case Access.READ_STREAM -> readStream(peer, space, access, rest);
                  default -> writeStream(peer, space, access, rest[0] & 0xFF);
                })
        .whenComplete(
            (unused, failure) -> {
              if (failure != null) {
                node.datagrams.send(
                    peer, access.head(Access.REPLY | Access.FAILED), Bytes.field(code(failure), 2));
              }
            });
  }

  private CompletableFuture<Void> readStream(
      int peer, MemorySpace space, Access access, byte[] rest) {
    long count = Bytes.number(rest, 2, 4);
    return load(space, access, count == 0 ? MemorySpace.LIMIT : count)
        .thenCompose(
            data -> {
              SentStream stream =
                  node.streams.prepare(peer, ByteStreams.of(Metadata.named("memory"), data));
              return stream
                  .initiate(rest[1] & 0xFF, Optional.empty())
                  .thenRun(
                      () -> {
                        reply(
                            peer,
                            access,
                            Bytes.join(Bytes.of(stream.sid, stream.did), Bytes.field(count, 4)));
                        stream.run();
                      });
            });
  }

  private CompletableFuture<Void> writeStream(int peer, MemorySpace space, Access access, int sid) {
    node.streams.inbound.stream()
        .filter(s -> s.peer == peer && s.sid == sid)
        .forEach(s -> s.fail(new StreamException("the node began the stream anew")));
    ReceivedStream stream = node.streams.expect(peer, sid, Metadata.named("memory"));
    var replied = new CompletableFuture<Void>();
    replied.thenRun(() -> reply(peer, access, Bytes.of(sid, stream.did)));
    CompletableFuture<Void> stored =
        store(space, access, ByteStreams.readAll(stream.bytes(), MemorySpace.LIMIT));
    node.clock.after(
        EARLY_REPLY,
        () -> {
          if (!stream.isOpen() && !stored.isDone()) {
            replied.complete(null);
          }
        });
    node.clock.after(
        node.settings.timeout(),
        () -> {
          if (!stream.isOpen()) {
            stream.fail(new StreamException("an announced stream never came"));
          }
        });
    return stored.handle(
        (unused, failure) -> {
          if (failure != null && !replied.isDone()) {
            throw new CompletionException(StreamException.unwrap(failure));
          }
          if (failure != null) {
            stream.notCommitted(failure);
          }
          replied.complete(null);
          return null;
        });
  }

  private void describe(int peer, int number) {
    promiseReply(peer);
    MemorySpace space = spaces.get(number);
    byte[] absent = Bytes.of(Access.PROTOCOL, Access.SPACE_ABSENT, number, 0, 0, 0, 0, 0);
    if (space == null) {
      node.datagrams.send(peer, absent);
      return;
    }
    stored(
            () ->
                number == Access.FIRMWARE && upgrade.active
                    ? MemorySpace.LIMIT
                    : space.load().length)
        .whenComplete(
            (size, failure) ->
                node.datagrams.send(
                    peer,
                    failure != null || size == 0
                        ? absent
                        : Bytes.join(
                            Bytes.of(Access.PROTOCOL, Access.SPACE_PRESENT, number),
                            Bytes.field(size - 1L, 4),
                            Bytes.of(space.writable() ? 0 : 1))));
  }

  /** Advisory: the first to ask holds it, zero frees it, and the reply names the holder. */
  private void lock(int peer, Message request) {
    require(request.data().length >= 8, Refusal.INVALID);
    promiseReply(peer);
    long asker = request.number(2, 6);
    if (lockHolder == 0 || asker == 0) {
      lockHolder = asker;
    }
    node.datagrams.send(
        peer, Bytes.of(Access.PROTOCOL, Access.LOCK_REPLY), Bytes.field(lockHolder, 6));
  }

  private void freeze(int peer, int number, boolean frozen) {
    MemorySpace space = space(number);
    require(number == Access.FIRMWARE, Refusal.UNKNOWN_COMMAND);
    require(space.writable(), Refusal.READ_ONLY);
    if (frozen) {
      restart(peer);
      upgrade.begin();
      return;
    }
    upgrade
        .image()
        .thenCompose(
            image ->
                stored(
                    () -> {
                      if (image.length > 0) {
                        space.save(image);
                      }
                      return image.length;
                    }))
        .whenComplete(
            (size, failure) -> {
              if (failure == null) {
                upgrade.end();
                restart(peer);
              } else {
                node.datagrams.reject(peer, Refusal.CORRUPT_FIRMWARE);
              }
            });
  }

  private void restart(int peer) {
    node.datagrams.acknowledge(peer, 0);
    lockHolder = 0;
    node.reinitialize();
  }

  private CompletableFuture<byte[]> load(MemorySpace space, Access access, long most) {
    return stored(
        () -> {
          byte[] content = space.load();
          require(access.address() < content.length, Refusal.OUT_OF_BOUNDS);
          return Bytes.slice(content, (int) access.address(), most);
        });
  }

  private CompletableFuture<Void> store(
      MemorySpace space, Access access, CompletableFuture<byte[]> arriving) {
    if (access.space() == Access.FIRMWARE) {
      return upgrade.write(access.address(), arriving);
    }
    return arriving.thenCompose(
        data ->
            stored(
                () -> {
                  byte[] content = space.load();
                  require(access.address() + data.length <= content.length, Refusal.OUT_OF_BOUNDS);
                  System.arraycopy(data, 0, content, (int) access.address(), data.length);
                  space.save(content);
                  return null;
                }));
  }

  /** Makes a call that may block, and comes back to the node's thread. */
  private <T> CompletableFuture<T> stored(Callable<T> call) {
    storing++;
    return CompletableFuture.supplyAsync(
            () -> {
              try {
                return call.call();
              } catch (Refusal refusal) {
                throw refusal;
              } catch (Exception e) {
                LOG.log(
                    Level.WARNING,
                    "openlcb: a memory space failed: " + StreamException.describe(e));
                throw new Refusal("storage failed", Refusal.PERMANENT);
              }
            },
            storage)
        .whenCompleteAsync((value, failure) -> storing--, node.clock);
  }

  private void reply(int peer, Access access, byte[] rest) {
    node.datagrams.send(peer, access.head(Access.REPLY), rest);
  }

  private MemorySpace space(int number) {
    return Optional.ofNullable(spaces.get(number))
        .orElseThrow(() -> new Refusal("refused", Refusal.UNKNOWN_SPACE));
  }

  private static int code(Throwable failure) {
    return Refusal.codeOf(failure) == 0 ? Refusal.TRANSFER_ERROR : Refusal.codeOf(failure);
  }

  private static void require(boolean condition, int code) {
    if (!condition) {
      throw new Refusal("refused", code);
    }
  }
}
