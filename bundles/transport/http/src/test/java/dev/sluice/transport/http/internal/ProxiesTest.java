package dev.sluice.transport.http.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProxiesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "example.org | example.org | false",
        ".Example.org | a.example.org | false",
        "example.org | notexample.org | true",
        "a, * | b | false",
        "10.0.0.0/8,::1 | 10.2.3.4 | false",
        "10.0.0.0/8,::1 | ::1 | false",
        "10.0.0.0/8,0.0.1 | 11.0.0.1 | true",
        "'' | localhost | true"
      })
  void noProxyIsReadAsCurlReadsIt(String exceptions, String host, boolean proxied) {
    var proxies = new Proxies(Map.of("HTTPS_PROXY", "proxy:3128", "NO_PROXY", exceptions));
    assertThat(proxies.of(true, host))
        .isEqualTo(Optional.of(URI.create("http://proxy:3128")).filter(any -> proxied));
    assertThat(proxies.of(false, host)).isEmpty();
  }

  @Test
  void anotherKindOfProxyIsRefusedWithoutItsPassword() {
    assertThatThrownBy(
            () -> new Proxies(Map.of("all_proxy", "socks5://me:secret@proxy")).of(false, "a"))
        .hasMessageContaining("all_proxy")
        .hasMessageNotContaining("secret");
  }
}
