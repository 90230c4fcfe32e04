package dev.sluice.workers.launch.internal;

import dev.sluice.api.crypto.CertificateAuthority;
import dev.sluice.api.crypto.TlsIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one job, made when first needed. The caller and the workers each have an authority of
 * their own and trust only the other's, so no worker can call another.
 */
final class JobKeys implements AutoCloseable {
  private static final Duration EXPIRY = Duration.ofDays(30);

  private final CertificateAuthority authority;
  private final Path parent;
  private @Nullable Path folder;
  private Map<String, byte[]> ofWorkers = Map.of();

  JobKeys(CertificateAuthority authority, Path parent) {
    this.authority = authority;
    this.parent = parent;
  }

  synchronized TlsIdentity ofCaller() throws IOException {
    Path keys = folder == null ? make() : folder;
    Files.setLastModifiedTime(keys, FileTime.from(Instant.now()));
    TlsIdentity own = TlsIdentity.in(keys.resolve("caller"));
    return new TlsIdentity(keys.resolve("workers.pem"), own.certificate(), own.key());
  }

  /** By the names that they have in a home's {@code keys}. */
  synchronized Map<String, byte[]> ofWorkers() throws IOException {
    ofCaller();
    return ofWorkers;
  }

  @Override
  public synchronized void close() {
    if (folder != null) {
      Boot.delete(folder);
    }
  }

  private Path make() throws IOException {
    // Those that a killed caller has left open nothing, since its workers have gone with it.
    Boot.expire(Files.createDirectories(parent), EXPIRY);
    Path keys = Files.createTempDirectory(parent, "keys-");
    TlsIdentity caller = authority.identity(keys.resolve("caller"));
    TlsIdentity workers = authority.identity(keys.resolve("workers"));
    ofWorkers =
        Map.of(
            "ca.pem", Files.readAllBytes(caller.authority()),
            "node.pem", Files.readAllBytes(workers.certificate()),
            "node.key", Files.readAllBytes(workers.key()));
    Files.move(workers.authority(), keys.resolve("workers.pem"));
    Boot.delete(keys.resolve("workers"));
    Files.deleteIfExists(keys.resolve("caller/ca.key"));
    folder = keys;
    return keys;
  }
}
