package dev.sluice.transport.http;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.http.ClientSettings;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.api.transport.http.HttpResponse;
import dev.sluice.api.transport.http.ServerSettings;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTest {
  @TempDir Path folder;
  private final Http http = new Http();
  private TlsIdentity identity;

  @BeforeEach
  void makeKeys() throws IOException {
    identity = new PrivateAuthority().identity(folder.resolve("keys"));
  }

  @AfterEach
  void close() {
    http.close();
  }

  private CompletableFuture<HttpResponse> call(String host, Path trusted) throws IOException {
    HostPort address =
        http.listen(
                new HostPort(host, 0),
                ServerSettings.plain().withTls(identity),
                request -> completedFuture(HttpResponse.of(204)))
            .address();
    return http.client(new ClientSettings(List.of(trusted), true, Duration.ofSeconds(30)))
        .handle(HttpRequest.of("GET", URI.create("https://" + address)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void pemFilesWorkWithAMarkAndWindowsLineEnds(String charset) throws IOException {
    for (Path file : List.of(identity.authority(), identity.certificate(), identity.key())) {
      Files.writeString(
          file, "\uFEFF" + Files.readString(file).replace("\n", "\r\n"), Charset.forName(charset));
    }
    assertThat(call("127.0.0.1", identity.authority()).join().status()).isEqualTo(204);
  }

  @Test
  void anotherAuthorityAndAnotherNameAreRefused() throws IOException {
    Path other = new PrivateAuthority().identity(folder.resolve("other")).authority();
    assertThatThrownBy(call("127.0.0.1", other)::join)
        .hasCauseInstanceOf(SSLPeerUnverifiedException.class);
    assertThatThrownBy(call("127.0.0.2", identity.authority())::join)
        .hasCauseInstanceOf(SSLPeerUnverifiedException.class);
  }

  @Test
  void filesThatAreNotPemAreNamed() throws IOException {
    Path junk = Files.writeString(folder.resolve("junk.pem"), "junk");
    assertThatThrownBy(() -> call("127.0.0.1", junk)).hasMessageContaining("junk.pem");
    Files.writeString(identity.key(), "junk");
    assertThatThrownBy(() -> call("127.0.0.1", identity.authority()))
        .hasMessageContaining("node.key");
  }
}
