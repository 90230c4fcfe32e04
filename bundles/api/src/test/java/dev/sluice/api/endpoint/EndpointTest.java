package dev.sluice.api.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EndpointTest {
  @ParameterizedTest
  @CsvSource({
    "-, file, , -",
    "C:\\in 100%.txt?, file, , C:\\in 100%.txt?",
    "./a:b, file, , ./a:b",
    "PIMP:jobs, pimp, , jobs",
    "pipestream://[::1]:7443/a%20b+c?x=1, pipestream, [::1]:7443, /a b+c",
    "file:///tmp/a, file, '', /tmp/a"
  })
  void pathsAndUrisAreToldApart(String text, String scheme, String authority, String path) {
    Endpoint endpoint = Endpoint.parse(text, Path.of(""));
    assertThat(endpoint.scheme()).isEqualTo(scheme);
    assertThat(endpoint.authority()).isEqualTo(Optional.ofNullable(authority));
    assertThat(endpoint.path()).isEqualTo(path);
  }

  @Test
  void secretsStayOutOfItsText() {
    Endpoint endpoint = Endpoint.parse("s3://me:pw@host/b?token=t&fast", Path.of(""));
    assertThat(endpoint).hasToString("s3://host/b");
    assertThat(endpoint.query()).isEqualTo(Map.of("token", "t", "fast", "true"));
  }
}
