package dev.sluice.ops.shell.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.Home;
import java.io.File;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The Unix sockets of a home's gateways: one for each process, in a folder of the owner's alone.
 */
final class Sockets {
  private static final String SUFFIX = ".sock";

  /** Systems cut a socket's path off at a little over a hundred bytes. */
  private static final int LONGEST_PATH = 100;

  private final Path folder;

  private interface Use<T> {
    T at(UnixDomainSocketAddress address) throws IOException;
  }

  Sockets(Home home) {
    this.folder = home.data().resolve("gateways");
  }

  ServerSocketChannel listen(long pid) throws IOException {
    Files.createDirectories(folder);
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    }
    for (long other : pids()) {
      if (other == pid || (ProcessHandle.of(other).isEmpty() && !answers(other))) {
        remove(other);
      }
    }
    var server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      return reach(pid, server::bind);
    } catch (IOException e) {
      server.close();
      throw e;
    }
  }

  SocketChannel connect(long pid) throws IOException {
    return reach(pid, SocketChannel::open);
  }

  void remove(long pid) throws IOException {
    Files.deleteIfExists(folder.resolve(pid + SUFFIX));
  }

  /** The processes that answer, the first to have started first. */
  List<Long> running() throws IOException {
    return pids().stream().filter(this::answers).toList();
  }

  private List<Long> pids() throws IOException {
    if (Files.notExists(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(Path::toFile)
          .filter(file -> file.getName().matches("\\d{1,18}" + Pattern.quote(SUFFIX)))
          .sorted(Comparator.comparingLong(File::lastModified))
          .map(file -> Long.valueOf(file.getName().replace(SUFFIX, "")))
          .toList();
    }
  }

  private boolean answers(long pid) {
    try {
      connect(pid).close();
      return true;
    } catch (IOException killed) {
      return false;
    }
  }

  /** A home whose path is too long is reached through a link that lasts only for the call. */
  private <T> T reach(long pid, Use<T> use) throws IOException {
    Path socket = folder.resolve(pid + SUFFIX);
    if (socket.toString().getBytes(UTF_8).length <= LONGEST_PATH) {
      return use.at(UnixDomainSocketAddress.of(socket));
    }
    // The launcher may have moved the temporary folder into that very home.
    String tmp = System.getProperty("sluice.tmpdir.system", System.getProperty("java.io.tmpdir"));
    Path scratch = Files.createTempDirectory(Path.of(tmp), "sluice");
    Path link = scratch.resolve("l");
    try {
      return use.at(
          UnixDomainSocketAddress.of(Files.createSymbolicLink(link, folder).resolve(pid + SUFFIX)));
    } finally {
      Files.deleteIfExists(link);
      Files.delete(scratch);
    }
  }
}
