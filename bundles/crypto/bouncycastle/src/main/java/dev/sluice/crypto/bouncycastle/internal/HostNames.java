package dev.sluice.crypto.bouncycastle.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import java.io.IOException;
import java.io.InputStream;
import java.net.IDN;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.bouncycastle.util.IPAddress;

/** The names that go into a certificate. */
public final class HostNames {
  private static final Pattern DNS_NAME =
      Pattern.compile("(\\*\\.)?([a-z0-9_-]+\\.)*[0-9_-]*[a-z][a-z0-9_-]*");

  private HostNames() {}

  /** A host name in lower-case ASCII, or an IP address without brackets. */
  public static String normalize(String written) {
    return parse(written)
        .orElseThrow(
            () ->
                new ConfigurationException(
                    "\""
                        + written
                        + "\" is not a host name or an IP address; write it without scheme or port"));
  }

  /**
   * This machine's name, if it has a usable one. {@code InetAddress} would ask DNS, and may hang.
   */
  public static List<String> ofThisMachine() {
    try {
      return parse(askSystem()).stream().toList();
    } catch (IOException nameless) {
      return List.of();
    }
  }

  private static String askSystem() throws IOException {
    Path linux = Path.of("/proc/sys/kernel/hostname");
    if (Files.isReadable(linux)) {
      return Files.readAllLines(linux).get(0);
    }
    try (InputStream out = new ProcessBuilder("hostname").start().getInputStream()) {
      return new String(out.readAllBytes(), UTF_8);
    }
  }

  private static Optional<String> parse(String written) {
    String name = written.strip().replaceAll("^\\[(.*)]$", "$1").replaceAll("\\.$", "");
    if (IPAddress.isValid(name)) {
      return Optional.of(name);
    }
    try {
      return Optional.of(IDN.toASCII(name).toLowerCase(Locale.ROOT))
          .filter(DNS_NAME.asMatchPredicate());
    } catch (IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }
}
