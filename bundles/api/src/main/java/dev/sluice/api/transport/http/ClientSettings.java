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
 */
public record ClientSettings(List<Path> authorities, boolean jdkRoots, Duration timeout) {
  public ClientSettings {
    authorities = List.copyOf(authorities);
  }
}
