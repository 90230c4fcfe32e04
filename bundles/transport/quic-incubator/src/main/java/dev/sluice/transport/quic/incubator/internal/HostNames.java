package dev.sluice.transport.quic.incubator.internal;

import io.netty.util.NetUtil;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares a host with a certificate's alternative names, as RFC 9525 has it. */
final class HostNames {
  private static final int DNS_NAME = 2;
  private static final int IP_ADDRESS = 7;

  private HostNames() {}

  /** Takes the names as {@code X509Certificate} gives them. The common name does not count. */
  static boolean match(String host, @Nullable Collection<List<?>> names) {
    byte[] address = NetUtil.createByteArrayFromIpAddressString(host);
    if (address != null) {
      return ofType(IP_ADDRESS, names)
          .anyMatch(
              name -> Arrays.equals(address, NetUtil.createByteArrayFromIpAddressString(name)));
    }
    String wanted = host.toLowerCase(Locale.ROOT).replaceFirst("\\.$", "");
    // A wildcard stands for one whole label, in front of at least two more.
    String wildcard = wanted.replaceFirst("^[^.]+(?=\\.[^.]+\\.)", "*");
    return ofType(DNS_NAME, names)
        .map(name -> name.toLowerCase(Locale.ROOT))
        .anyMatch(name -> name.equals(wanted) || name.equals(wildcard));
  }

  private static Stream<String> ofType(int type, @Nullable Collection<List<?>> names) {
    return Stream.ofNullable(names)
        .flatMap(Collection::stream)
        .filter(name -> name.get(0).equals(type))
        .map(name -> String.valueOf(name.get(1)));
  }
}
