package dev.sluice.transport.zeromq.internal;

import static java.util.Objects.requireNonNull;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.message.MessageAddress;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.BindException;
import java.net.ConnectException;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.UUID;

/** Opens TCP and Unix sockets. */
final class Sockets {
  private static final Logger LOG = System.getLogger(Sockets.class.getName());
  private static final int BACKLOG = 1024;

  private Sockets() {}

  /** May block. */
  static SocketAddress resolve(MessageAddress address) throws IOException {
    return address instanceof MessageAddress.Tcp tcp
        ? tcp.at().resolve()
        : UnixDomainSocketAddress.of(((MessageAddress.Ipc) address).path());
  }

  static SocketChannel open(SocketAddress address) throws IOException {
    return address instanceof UnixDomainSocketAddress
        ? SocketChannel.open(StandardProtocolFamily.UNIX)
        : SocketChannel.open();
  }

  static ServerSocketChannel bind(MessageAddress address) throws IOException {
    ServerSocketChannel server =
        address instanceof MessageAddress.Ipc
            ? ServerSocketChannel.open(StandardProtocolFamily.UNIX)
            : ServerSocketChannel.open();
    try {
      if (address instanceof MessageAddress.Ipc ipc) {
        bindPrivately(server, ipc.path().toAbsolutePath());
      } else {
        server.bind(resolve(address), BACKLOG);
      }
      server.configureBlocking(false);
      return server;
    } catch (IOException e) {
      close(server);
      throw new IOException("cannot listen on " + address + ": " + StreamException.describe(e), e);
    }
  }

  static void close(Channel channel) {
    try {
      channel.close();
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "a socket did not close cleanly", e);
    }
  }

  /** The socket gets its mode in a folder of its own, so nobody else can ever connect. */
  private static void bindPrivately(ServerSocketChannel server, Path path) throws IOException {
    requireFree(path);
    var ownerOnly =
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"));
    Path parent = requireNonNull(path.getParent());
    if (!Files.isDirectory(parent)) {
      Files.createDirectories(parent, ownerOnly);
    }
    Path folder =
        Files.createDirectory(
            parent.resolve("." + UUID.randomUUID().toString().substring(0, 6)), ownerOnly);
    Path draft = folder.resolve("s");
    try {
      server.bind(UnixDomainSocketAddress.of(draft), BACKLOG);
      Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rw-------"));
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
      Files.delete(folder);
    }
  }

  /** Only a socket that a dead process left behind may be replaced. */
  private static void requireFree(Path path) throws IOException {
    if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    if (!Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
        .isOther()) {
      throw new BindException("a file is in the way");
    }
    try {
      SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
    } catch (ConnectException stale) {
      return;
    }
    throw new BindException("Address already in use");
  }
}
