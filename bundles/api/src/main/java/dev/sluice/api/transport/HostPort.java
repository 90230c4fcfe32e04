package dev.sluice.api.transport;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An address as users write it. Port 0 lets a listener take any free port. */
public record HostPort(String host, int port) {
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)localhost|127(\\.(25[0-5]|2[0-4]\\d|1?\\d?\\d)){3}|::1|\\[::1]");
  private static final Pattern FORM =
      Pattern.compile("(?:(?:\\[([0-9A-Fa-f:.]+)\\]|([\\w.-]*)):)?(\\d{1,5})");

  /** Reads {@code HOST:PORT} or {@code [IPv6]:PORT}. A port alone means loopback. */
  public static HostPort parse(String text) {
    Matcher matcher = FORM.matcher(text.strip());
    if (!matcher.matches() || Integer.parseInt(matcher.group(3)) > 0xFFFF) {
      throw new IllegalArgumentException("write HOST:PORT, as in 127.0.0.1:7443");
    }
    String host = matcher.group(1) != null ? matcher.group(1) : matcher.group(2);
    return new HostPort(
        host == null || host.isEmpty() ? "127.0.0.1" : host.toLowerCase(Locale.ROOT),
        Integer.parseInt(matcher.group(3)));
  }

  /** Whether the host is written as this machine's own. Nothing is looked up. */
  public boolean isLoopback() {
    return LOOPBACK.matcher(host).matches();
  }

  /** Looks the host up, which may block. */
  public InetSocketAddress resolve() throws IOException {
    return new InetSocketAddress(InetAddress.getByName(host), port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
