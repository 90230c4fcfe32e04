package dev.sluice.api.transport.http;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * Whom a client trusts, and how long it waits.
 *
 * @param authorities PEM files of certificates to trust, such as the home's {@code ca.pem}
 * @param jdkRoots whether to trust the JDK's root certificates as well
 * @param timeout how long a server may keep a call waiting without progress
 * @param likeCurl whether even a call to loopback obeys the proxy variables, and a success is
 *     handed on while its request is still being sent, for a caller that reads the body to its end
 */
public record ClientSettings(
    List<Path> authorities, boolean jdkRoots, Duration timeout, boolean likeCurl) {
  public ClientSettings {
    authorities = List.copyOf(authorities);
  }

  public ClientSettings(List<Path> authorities, boolean jdkRoots, Duration timeout) {
    this(authorities, jdkRoots, timeout, false);
  }
}
